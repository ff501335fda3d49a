// One run of a revision: its grid, its outlines, and its cuts as the node sends them, already aligned and turned.
import { fetchOwn } from './live.js';
import { Outline } from './outline.js';

/**
 * @typedef {[number, number, number]} Triple a place in LPS millimetres, or a voxel
 * @typedef {{x: number, y: number, z: number}} Vector
 * @typedef {{nx: number, ny: number, nz: number, origin: Vector, stepX: Vector, stepY: Vector, stepZ: Vector}} Grid
 * @typedef {{name: string, label: string, seconds: number | null}} View
 * @typedef {import('./outline.js').Outlined} Outlined
 * @typedef {{grid: Grid, views: View[], sliceNames: string[], findings: Outlined[], candidates: Outlined[]}} Layout
 */

const MAX_CUTS_KEPT = 240;

/** @type {(value: (axis: number) => number) => Triple} */
export const triple = value => [value(0), value(1), value(2)];

/** @type {(vector: Vector) => Triple} */
const tripleOf = ({ x, y, z }) => [x, y, z];

/** @type {(a: Triple, b: Triple) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Triple, b: Triple) => Triple} */
const cross = (a, b) => triple(i => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);

/** @param {string} url */
async function get(url) {
  const response = await fetchOwn(url);
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

export class Run {
  /** @type {Outline[]} */
  findings = [];
  /** @type {Map<string, Promise<any>>} */
  #cuts = new Map();

  /**
   * Fails with the node's cause if the images cannot be shown.
   * @param {string} url
   */
  static async open(url) {
    return new Run(url, await (await get(`${url}/slices`)).json());
  }

  /**
   * @param {string} url
   * @param {Layout} layout
   */
  constructor(url, { grid, views, sliceNames, findings, candidates }) {
    this.url = url;
    this.views = views;
    this.sliceNames = sliceNames;
    this.size = /** @type {Triple} */ ([grid.nx, grid.ny, grid.nz]);
    this.origin = tripleOf(grid.origin);
    this.steps = [grid.stepX, grid.stepY, grid.stepZ].map(tripleOf);
    this.spacingMm = triple(axis => Math.hypot(...this.steps[axis]));
    this.findings = findings.map(each => new Outline(each, this.size));
    this.candidates = candidates.map(each => new Outline(each, this.size));
  }

  /** With the edits that are still to be measured. */
  async reloadFindings() {
    /** @type {Outlined[]} */
    const findings = await (await get(`${this.url}/findings`)).json();
    this.findings = findings.map(each => new Outline(each, this.size));
  }

  /** @param {Triple} voxel */
  position(voxel) {
    return triple(i => this.steps.reduce((sum, step, axis) => sum + voxel[axis] * step[i], this.origin[i]));
  }

  /**
   * In fractions of a voxel.
   * @param {Triple} position
   */
  locate(position) {
    const offset = triple(i => position[i] - this.origin[i]);
    return triple(axis => {
      const normal = cross(this.steps[(axis + 1) % 3], this.steps[(axis + 2) % 3]);
      return dot(offset, normal) / dot(this.steps[axis], normal);
    });
  }

  /**
   * The nearest within the scan.
   * @param {Triple} position
   */
  voxelAt(position) {
    const at = this.locate(position);
    return triple(axis => Math.max(0, Math.min(this.size[axis] - 1, Math.round(at[axis]))));
  }

  /** @type {(view: string, axis: number, index: number) => Promise<Uint16Array>} */
  signal(view, axis, index) {
    return this.#kept(`signal/${view}/${axis}/${index}`, async answer => new Uint16Array(await answer.arrayBuffer()));
  }

  /** @type {(name: 'colour' | 'anatomy', slice: number) => Promise<ImageBitmap>} */
  overlay(name, slice) {
    return this.#kept(`slices/${name}/${slice}`, async answer => createImageBitmap(await answer.blob()));
  }

  /** @type {(position: Triple) => Promise<number[]>} */
  async curveAt(position) {
    return (await (await get(`${this.url}/curve?lps=${position.map(mm => mm.toFixed(2))}`)).json()).signalByPhase;
  }

  /** @type {(across: number, down: number) => Promise<Triple>} */
  async behindProjection(across, down) {
    return (await (await get(`${this.url}/place?at=${across.toFixed(4)},${down.toFixed(4)}`)).json()).pointLps;
  }

  /** @type {(route: string, read: (answer: Response) => Promise<any>) => Promise<any>} */
  #kept(route, read) {
    const cut = this.#cuts.get(route) ?? get(`${this.url}/${route}`).then(read);
    this.#cuts.delete(route);
    this.#cuts.set(route, cut);
    cut.catch(() => this.#cuts.delete(route));
    if (this.#cuts.size > MAX_CUTS_KEPT) this.#cuts.delete([...this.#cuts.keys()][0]);
    return cut;
  }
}
