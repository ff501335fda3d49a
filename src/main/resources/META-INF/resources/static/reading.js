// What the reader is looking at: which run, view and place, how close and how bright. It never edits.
import { firstBoxCentre, shownBoxes } from './boxes.js';
import { Curves } from './curve.js';
import { all, element } from './dom.js';
import { Pane } from './pane.js';
import { Run, triple } from './run.js';

/** @typedef {import('./run.js').Triple} Triple */

const MIN_CLOSE_UP_MM = 70;
const AHEAD = [1, -1, 2, -2];

/** Scrolling goes on undisturbed if the other planes and the curve wait this long for it to rest. */
const REST_MS = 120;

const SWITCHES = /** @type {const} */ (['outline', 'colour', 'anatomy', 'zoom', 'compare']);

const INITIAL = {
  run: 1,
  view: '1',
  finding: /** @type {number | null} */ (null),
  candidate: /** @type {number | null} */ (null),
  /** The crosshair, which all cuts go through. Null goes to the finding. */
  point: /** @type {Triple | null} */ (null),
  /** With the span, null frames the finding or the whole scan. */
  centre: /** @type {Triple | null} */ (null),
  spanMm: /** @type {number | null} */ (null),
  level: 0.5,
  window: 1,
  outline: true,
  colour: false,
  anatomy: false,
  zoom: true,
  compare: false,
};

/** @typedef {typeof INITIAL} State */

export class Reading {
  /**
   * It is kept in the history, so that a reload leaves the reader where she was.
   * @type {State}
   */
  state = { ...INITIAL, ...history.state, candidate: null };
  /** @type {Run | null} */
  run = null;
  /** @type {import('./pane.js').Scene['brush']} */
  brush = null;
  /** @type {[import('./boxes.js').Box, string][]} a region that is being drawn */
  drafts = [];
  main = new Pane(element('slices', HTMLCanvasElement), 2);
  planes = [0, 1].map(axis => new Pane(element(`plane-${axis}`, HTMLCanvasElement), axis));
  curves = new Curves(element('curve', SVGSVGElement));
  #first = new Pane(element('first-visit', HTMLCanvasElement), 2);
  /** @type {Map<string, Promise<Run>>} */
  #runs = new Map();
  #outlinesOf = '';
  #resting = 0;

  constructor() {
    new ResizeObserver(() => this.show()).observe(this.main.canvas);
    addEventListener('pagehide', () => history.replaceState(this.state, ''));
  }

  /** @param {Partial<State>} [change] */
  async show(change = {}) {
    const state = Object.assign(this.state, change);
    this.#showChoices();
    try {
      const run = await this.#currentRun();
      const { point, centre, spanMm } = this.#frame(run);
      if (!run.views.some(view => view.name === state.view)) state.view = '1';
      this.#showControls(run, run.voxelAt(point)[2]);
      const scene = {
        ...state,
        run,
        point,
        centre,
        spanMm,
        outlines: this.#outlines(run),
        boxes: state.outline ? [...shownBoxes(), ...this.drafts] : [],
      };
      const overlays = /** @type {const} */ (['anatomy', 'colour']).filter(name => state[name]);
      clearTimeout(this.#resting);
      this.#resting = setTimeout(() => this.#showTheRest(scene), REST_MS);
      if (state.compare) this.#showFirstVisit(scene);
      await this.main.draw({ ...scene, overlays, brush: this.brush });
      this.#fetchAhead(run, run.voxelAt(point)[2]);
    } catch (failure) {
      for (const pane of [this.main, ...this.planes]) pane.fail(failure);
    }
  }

  /**
   * Moves the crosshair by so many voxels.
   * @param {Triple} steps
   */
  move(steps) {
    const { run, state } = this;
    if (!run || !state.point) return;
    const voxel = run.voxelAt(state.point);
    this.show({ point: run.position(run.voxelAt(run.position(triple(axis => voxel[axis] + steps[axis])))) });
  }

  /** @param {number} steps */
  changeView(steps) {
    const names = this.run?.views.map(view => view.name) ?? [];
    if (names.length) this.show({ view: names.at((names.indexOf(this.state.view) + steps) % names.length) });
  }

  /** @param {number} factor */
  magnify(factor) {
    if (this.state.spanMm) this.show({ spanMm: Math.max(10, Math.min(600, this.state.spanMm / factor)) });
  }

  /** @type {(level: number, window: number) => void} */
  setWindow(level, window) {
    this.show({ level: Math.max(0, Math.min(4, level)), window: Math.max(0.02, Math.min(8, window)) });
  }

  /** @param {(typeof SWITCHES)[number]} name */
  toggle(name) {
    this.show({ [name]: !this.state[name], ...(name === 'zoom' && { centre: null, spanMm: null }) });
  }

  reset() {
    this.show({ level: INITIAL.level, window: INITIAL.window, centre: null, spanMm: null });
  }

  /** The page names the revision, and when it was last edited; both change under the reader. */
  async #currentRun() {
    const { folder, editedAt } = element('standing', HTMLElement).dataset;
    const url = `${folder}runs/${this.state.run}`;
    const run = await this.#open(url);
    if (this.#outlinesOf !== url + editedAt) {
      await run.reloadFindings();
      this.#outlinesOf = url + editedAt;
    }
    this.run = run;
    return run;
  }

  /** @param {string} url */
  #open(url) {
    const run = this.#runs.get(url) ?? Run.open(url);
    this.#runs.delete(url);
    this.#runs.set(url, run);
    run.catch(() => this.#runs.delete(url));
    if (this.#runs.size > 3) this.#runs.delete([...this.#runs.keys()][0]);
    return run;
  }

  /** @param {Run} run */
  #frame(run) {
    const { state } = this;
    const chosen =
      run.candidates.find(each => each.number === state.candidate) ??
      run.findings.find(each => each.number === state.finding);
    const middle = run.position(triple(axis => (run.size[axis] - 1) / 2));
    state.point ??= chosen ? run.position(chosen.middle) : (firstBoxCentre() ?? middle);
    const close = state.zoom && chosen;
    state.centre ??= close ? state.point : middle;
    state.spanMm ??= close
      ? Math.max(MIN_CLOSE_UP_MM, 1.8 * chosen.widthMm)
      : Math.max(run.size[0] * run.spacingMm[0], run.size[1] * run.spacingMm[1]);
    return { point: state.point, centre: state.centre, spanMm: state.spanMm };
  }

  /** @type {(run: Run) => import('./pane.js').Scene['outlines']} */
  #outlines(run) {
    const { outline, finding, candidate } = this.state;
    const candidates = run.candidates.filter(each => each.number === candidate);
    return (outline ? [...run.findings, ...candidates] : []).map(each => {
      if (candidates.includes(each)) return [each, '#f48fb1'];
      if (each.rejected) return [each, '#9aa3ad'];
      return [each, each.number === finding ? '#ffd23f' : '#4dd8e6'];
    });
  }

  /** @param {import('./pane.js').Scene} scene */
  #showTheRest(scene) {
    const { run, point } = scene;
    for (const pane of this.planes) pane.draw({ ...scene, centre: point, spanMm: Math.min(scene.spanMm, 160) });
    this.curves.showFinding(
      run,
      run.findings.find(each => each.number === this.state.finding)?.meanSignalByPhase ?? [],
    );
    this.curves.showPlace(run, point);
    history.replaceState(this.state, '');
  }

  /**
   * At the same place in the breast; or, where nothing says how it has moved, at the same place in the scan.
   * @param {import('./pane.js').Scene} scene
   */
  async #showFirstVisit(scene) {
    const { firstFolder, shiftToFirst } = element('standing', HTMLElement).dataset;
    try {
      const run = await this.#open(`${firstFolder}runs/${this.state.run}`);
      const [own, its] = [scene.run, run].map(each => each.position(triple(axis => each.size[axis] / 2)));
      const shift = shiftToFirst ? shiftToFirst.split(',').map(Number) : triple(i => its[i] - own[i]);
      const [point, centre] = [scene.point, scene.centre].map(place => triple(i => place[i] + shift[i]));
      const view = run.views.some(each => each.name === scene.view) ? scene.view : '1';
      const standing = run.findings.filter(each => this.state.outline && !each.rejected);
      await this.#first.draw({
        ...scene,
        run,
        view,
        point,
        centre,
        boxes: [],
        outlines: standing.map(each => [each, '#4dd8e6']),
      });
    } catch (failure) {
      this.#first.fail(failure);
    }
  }

  /** @type {(run: Run, slice: number) => void} */
  #fetchAhead(run, slice) {
    for (const next of AHEAD.map(step => slice + step)) {
      if (next >= 0 && next < run.size[2]) run.signal(this.state.view, 2, next).catch(() => {});
    }
  }

  #showChoices() {
    const { state } = this;
    state.compare &&= Boolean(element('standing', HTMLElement).dataset.firstFolder);
    for (const name of SWITCHES) element(name, HTMLElement).ariaPressed = String(state[name]);
    element('compare', HTMLElement).hidden = !element('standing', HTMLElement).dataset.firstFolder;
    for (const each of all('[data-tool=move]')) each.hidden = !firstBoxCentre();
    element('compared', HTMLElement).hidden = !state.compare;
    for (const each of all('[data-details]')) each.hidden = Number(each.dataset.details) !== state.finding;
    for (const each of all('[data-projection]')) each.hidden = Number(each.dataset.projection) !== state.run;
    for (const row of all('[data-finding]')) row.ariaCurrent = String(Number(row.dataset.finding) === state.finding);
  }

  /** @type {(run: Run, slice: number) => void} */
  #showControls(run, slice) {
    const menu = element('view', HTMLSelectElement);
    if (menu.dataset.of !== run.url) menu.replaceChildren(...run.views.map(view => new Option(view.label, view.name)));
    menu.dataset.of = run.url;
    menu.value = this.state.view;
    Object.assign(element('slice', HTMLInputElement), { max: run.size[2] - 1, value: slice });
    element('slice-name', HTMLOutputElement).value = run.sliceNames[slice];
    element('level', HTMLInputElement).valueAsNumber = this.state.level;
    element('window', HTMLInputElement).valueAsNumber = this.state.window;
    element('run', HTMLSelectElement).value = String(this.state.run);
  }
}
