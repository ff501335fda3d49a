// Steers the slices: which finding, phase and slice are shown, by controls, wheel and touch.
import { Slices } from './slices.js';

const PIXELS_PER_SLICE = 12;
const WHEEL_PER_SLICE = 40;
const SWITCHES = ['outline', 'colour', 'anatomy', 'zoom'];
const element = id => document.getElementById(id);

/** Its state is kept in the history, so that a new revision's reload leaves the reader where she was. */
export class Reading {
  state = {
    finding: null,
    run: 1,
    view: '1',
    slice: null,
    outline: true,
    colour: false,
    anatomy: false,
    zoom: true,
    ...history.state,
    candidate: null,
  };
  #runs = new Map();
  #folder;
  #rejected;

  constructor(folder, rejected, onClick) {
    this.#folder = folder;
    this.#rejected = rejected;
    element('view').addEventListener('input', event => this.show({ view: event.target.value }));
    element('slice').addEventListener('input', event => this.show({ slice: Number(event.target.value) }));
    element('run')?.addEventListener('input', event =>
      this.show({ run: Number(event.target.value), finding: null, candidate: null, slice: null }),
    );
    SWITCHES.forEach(name => element(name).addEventListener('click', () => this.show({ [name]: !this.state[name] })));
    this.#followWheel(element('slices'));
    this.#followPointer(element('slices'), onClick);
    addEventListener('pagehide', () => this.#remember());
  }

  scroll(steps) {
    if (this.state.slice !== null) this.show({ slice: this.state.slice + steps });
  }

  changeView(steps) {
    const menu = element('view');
    if (menu.length) this.show({ view: menu.options[(menu.selectedIndex + steps + menu.length) % menu.length].value });
  }

  /** Without a slice, it goes to the finding's own. */
  async show(change = {}) {
    const state = Object.assign(this.state, change);
    SWITCHES.forEach(name => element(name).setAttribute('aria-pressed', state[name]));
    document
      .querySelectorAll('[data-details]')
      .forEach(details => (details.hidden = Number(details.dataset.details) !== state.finding));
    document
      .querySelectorAll('[data-finding]')
      .forEach(row => row.setAttribute('aria-current', Number(row.dataset.finding) === state.finding));
    try {
      const slices = await this.#slices();
      const { grid, views, sliceNames, findings, candidates } = slices.layout;
      state.slice ??= candidates.find(each => each.number === state.candidate)?.slice;
      state.slice ??= findings.find(each => each.number === state.finding)?.slice ?? grid.nz >> 1;
      state.slice = Math.max(0, Math.min(grid.nz - 1, state.slice));
      if (!views.some(view => view.name === state.view)) state.view = '1';
      if (element('view').length !== views.length)
        element('view').replaceChildren(...views.map(view => new Option(view.label, view.name)));
      element('view').value = state.view;
      Object.assign(element('slice'), { max: grid.nz - 1, value: state.slice });
      if (element('run')) element('run').value = state.run;
      element('slice-name').value = sliceNames[state.slice];
      await slices.draw({ ...state }, this.#rejected);
    } catch (failure) {
      element('slice-name').value = `The images cannot be shown: ${failure.message}.`;
    }
    clearTimeout(this.remembering);
    // Browsers limit how often the history may be written.
    this.remembering = setTimeout(() => this.#remember(), 200);
  }

  #remember() {
    history.replaceState(this.state, '');
  }

  #slices() {
    const { run } = this.state;
    if (!this.#runs.has(run)) {
      this.#runs.set(run, Slices.open(element('slices'), `${this.#folder}runs/${run}/slices`));
      this.#runs.get(run).catch(() => this.#runs.delete(run));
    }
    return this.#runs.get(run);
  }

  /** A mouse's notch is one slice, and a touchpad's small steps add up. */
  #followWheel(canvas) {
    let rolled = 0;
    canvas.addEventListener(
      'wheel',
      event => {
        event.preventDefault();
        rolled += event.deltaMode ? Math.sign(event.deltaY) * WHEEL_PER_SLICE : event.deltaY;
        if (Math.abs(rolled) >= WHEEL_PER_SLICE) {
          this.scroll(-Math.sign(rolled));
          rolled = 0;
        }
      },
      { passive: false },
    );
  }

  #followPointer(canvas, onClick) {
    let press = null;
    canvas.addEventListener('pointerdown', event => {
      press =
        event.button === 0 && this.state.slice !== null
          ? { x: event.clientX, y: event.clientY, slice: this.state.slice, dragged: false }
          : null;
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener('pointermove', event => {
      if (!press) return;
      press.dragged ||= Math.hypot(event.clientX - press.x, event.clientY - press.y) > PIXELS_PER_SLICE / 2;
      this.show({ slice: press.slice + Math.trunc((press.y - event.clientY) / PIXELS_PER_SLICE) });
    });
    canvas.addEventListener('pointercancel', () => (press = null));
    canvas.addEventListener('pointerup', async event => {
      const clicked = press && !press.dragged;
      press = null;
      const slices = clicked && (await this.#slices());
      if (slices?.transform) onClick(slices.positionAt(event));
    });
  }
}
