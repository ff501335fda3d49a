// A finding's voxels, and their edge in any plane.

/**
 * @typedef {import('./run.js').Triple} Triple
 * @typedef {object} Outlined as the node sends it
 * @property {number} number
 * @property {number} slice
 * @property {number} x
 * @property {number} y
 * @property {number} widthMm
 * @property {number[]} voxels each run along a row, as its first flat index and its length
 * @property {boolean} rejected
 * @property {number[]} meanSignalByPhase
 */

/**
 * The two axes that lie in a cut across the third. The first varies fastest.
 * @param {number} axis
 */
export const axesAcross = axis => [0, 1, 2].filter(each => each !== axis);

export class Outline {
  /** @type {Map<string, Path2D>} */
  #edges = new Map();
  #voxels;
  #size;

  /**
   * @param {Outlined} outlined
   * @param {Triple} size of the grid
   */
  constructor({ number, slice, x, y, widthMm, voxels, rejected, meanSignalByPhase }, size) {
    this.number = number;
    this.middle = /** @type {Triple} */ ([x - 0.5, y - 0.5, slice]);
    this.widthMm = widthMm;
    this.rejected = rejected;
    this.meanSignalByPhase = meanSignalByPhase;
    this.#voxels = voxels;
    this.#size = size;
  }

  /**
   * In the cut's pixels, whose corners are whole numbers.
   * @param {number} axis
   * @param {number} index
   */
  edge(axis, index) {
    const name = `${axis}/${index}`;
    const edge = this.#edges.get(name) ?? this.#trace(axis, index);
    this.#edges.set(name, edge);
    return edge;
  }

  /** @type {(axis: number, index: number) => Path2D} */
  #trace(axis, index) {
    const [across, down] = axesAcross(axis);
    const [nx, ny] = this.#size;
    const row = this.#size[across] + 1;
    const pixels = new Set();
    for (let run = 0; run < this.#voxels.length; run += 2) {
      const first = this.#voxels[run];
      const voxel = [first % nx, Math.floor(first / nx) % ny, Math.floor(first / (nx * ny))];
      if (axis !== 0 && voxel[axis] !== index) continue;
      for (let left = this.#voxels[run + 1]; left > 0; left--, voxel[0]++) {
        if (voxel[axis] === index) pixels.add(voxel[down] * row + voxel[across]);
      }
    }
    const sides = [];
    for (const pixel of pixels) {
      const [x, y] = [pixel % row, Math.floor(pixel / row)];
      if (!pixels.has(pixel - 1)) sides.push(`M${x} ${y}v1`);
      if (!pixels.has(pixel + 1)) sides.push(`M${x + 1} ${y}v1`);
      if (!pixels.has(pixel - row)) sides.push(`M${x} ${y}h1`);
      if (!pixels.has(pixel + row)) sides.push(`M${x} ${y + 1}h1`);
    }
    return new Path2D(sides.join(''));
  }
}
