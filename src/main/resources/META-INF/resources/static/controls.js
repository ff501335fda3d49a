// The sliders, menus, switches and keys that change what is seen.
import { say } from './calls.js';
import { element, onClick } from './dom.js';

/** @typedef {import('./reading.js').Reading} Reading */

const BRIGHTNESS_STEP = 1.25;
const ZOOM_STEP = 1.25;

/** @param {Reading} reading */
export function followControls(reading) {
  const { state } = reading;
  /** @type {(id: string, action: (value: string) => void) => void} */
  const onInput = (id, action) => {
    const control = /** @type {HTMLInputElement | HTMLSelectElement} */ (element(id, HTMLElement));
    control.addEventListener('input', () => action(control.value));
  };
  onInput('view', view => reading.show({ view }));
  onInput('run', run =>
    reading.show({ run: Number(run), finding: null, candidate: null, point: null, centre: null, spanMm: null }),
  );
  onInput('level', level => reading.setWindow(Number(level), state.window));
  onInput('window', window => reading.setWindow(state.level, Number(window)));
  onInput('slice', slice => {
    if (reading.run && state.point) reading.move([0, 0, Number(slice) - reading.run.voxelAt(state.point)[2]]);
  });
  for (const name of /** @type {const} */ (['outline', 'colour', 'anatomy', 'zoom', 'compare'])) {
    onClick(`#${name}`, () => reading.toggle(name));
  }
  onClick('#reset', () => reading.reset());
  onClick('[data-projection]', async (picture, { clientX, clientY }) => {
    const { left, top, width, height } = picture.getBoundingClientRect();
    try {
      const point = await reading.run?.behindProjection((clientX - left) / width, (clientY - top) / height);
      if (point) reading.show({ point, centre: state.zoom ? point : state.centre });
    } catch (failure) {
      say(`Not shown: ${failure instanceof Error && failure.message}.`, true);
    }
  });
}

/**
 * They may be held down.
 * @type {(reading: Reading) => Record<string, () => void>}
 */
export function viewingKeys(reading) {
  const { state } = reading;
  const brighten = (/** @type {number} */ factor) => reading.setWindow(state.level / factor, state.window / factor);
  return {
    ArrowUp: () => reading.move([0, 0, 1]),
    ArrowDown: () => reading.move([0, 0, -1]),
    ArrowLeft: () => reading.changeView(-1),
    ArrowRight: () => reading.changeView(1),
    'Shift+ArrowUp': () => reading.move([0, -1, 0]),
    'Shift+ArrowDown': () => reading.move([0, 1, 0]),
    'Shift+ArrowLeft': () => reading.move([-1, 0, 0]),
    'Shift+ArrowRight': () => reading.move([1, 0, 0]),
    '+': () => reading.magnify(ZOOM_STEP),
    '=': () => reading.magnify(ZOOM_STEP),
    '-': () => reading.magnify(1 / ZOOM_STEP),
    '.': () => brighten(BRIGHTNESS_STEP),
    ',': () => brighten(1 / BRIGHTNESS_STEP),
    m: () => reading.show({ centre: state.point }),
  };
}
