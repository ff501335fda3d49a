// Draws one cut through a run on a canvas, turned the way radiologists expect.
import { axesAcross } from './outline.js';
import { dot, triple } from './run.js';

/**
 * @typedef {import('./run.js').Triple} Triple
 * @typedef {import('./run.js').Run} Run
 * @typedef {object} Scene
 * @property {Run} run
 * @property {string} view
 * @property {Triple} point the cut goes through it
 * @property {Triple} centre
 * @property {number} spanMm across the pane's shorter side
 * @property {number} level with the window, as shares of the view's usual white
 * @property {number} window
 * @property {[import('./outline.js').Outline, string][]} outlines with their colours
 * @property {[import('./boxes.js').Box, string][]} [boxes] with their colours
 * @property {('colour' | 'anatomy')[]} [overlays]
 * @property {{points: Triple[], radiusMm: number} | null} [brush]
 */

const WHITE = 1024;

/** Rightward and downward on the screen, for sagittal, coronal and axial cuts. */
const DIRECTIONS = /** @type {Triple[][]} */ (
  [
    [1, -2],
    [0, -2],
    [0, 1],
  ].map(axes => axes.map(axis => triple(i => (i === Math.abs(axis) ? Math.sign(axis) || 1 : 0))))
);

/** @param {Triple} direction */
const mainAxis = direction => direction.map(Math.abs).indexOf(Math.max(...direction.map(Math.abs)));

/** @type {(direction: Triple, sign: number) => string} */
const letterOf = (direction, sign) => (sign * direction[mainAxis(direction)] > 0 ? 'LPH' : 'RAF')[mainAxis(direction)];

export class Pane {
  /** @type {{run: Run, index: number, transform: DOMMatrix} | null} */
  #drawn = null;
  /** @type {{signal: Uint16Array, level: number, window: number, image: OffscreenCanvas} | null} */
  #grey = null;
  #turn = 0;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {number} axis of the run's grid, across which it cuts
   */
  constructor(canvas, axis) {
    this.canvas = canvas;
    this.axis = axis;
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  }

  /**
   * Of several calls that overlap, only the last is drawn.
   * @param {Scene} scene
   */
  async draw(scene) {
    const turn = ++this.#turn;
    const { run, view, overlays = [] } = scene;
    const index = run.voxelAt(scene.point)[this.axis];
    try {
      const [signal, ...layers] = await Promise.all([
        run.signal(view, this.axis, index),
        ...overlays.map(name => run.overlay(name, index)),
      ]);
      if (turn === this.#turn) this.#paint(scene, index, signal, layers);
    } catch (failure) {
      if (turn === this.#turn) this.fail(failure);
    }
  }

  /**
   * No picture stays that could be taken for the one that was asked for.
   * @param {unknown} failure
   */
  fail(failure) {
    this.#turn++;
    this.#drawn = null;
    this.#clear();
    this.canvas.dataset.shown = '';
    const { width, height } = this.canvas;
    this.#write('This image cannot be shown:', width / 2, height / 2 - 10 * devicePixelRatio);
    this.#write(failure instanceof Error ? failure.message : '', width / 2, height / 2 + 10 * devicePixelRatio);
  }

  /**
   * The place under a point of the cut that is drawn; null if none is.
   * @param {{clientX: number, clientY: number}} pointer
   */
  positionAt({ clientX, clientY }) {
    if (!this.#drawn) return null;
    const { run, index, transform } = this.#drawn;
    const box = this.canvas.getBoundingClientRect();
    const scale = this.canvas.width / box.width;
    const pixel = transform
      .inverse()
      .transformPoint({ x: (clientX - box.left) * scale, y: (clientY - box.top) * scale });
    const [across] = axesAcross(this.axis);
    return run.position(triple(axis => (axis === this.axis ? index : (axis === across ? pixel.x : pixel.y) - 0.5)));
  }

  /** @type {(scene: Scene, index: number, signal: Uint16Array, layers: ImageBitmap[]) => void} */
  #paint(scene, index, signal, layers) {
    const { context, canvas } = this;
    this.#clear();
    const perMm = Math.min(canvas.width, canvas.height) / scene.spanMm;
    const transform = this.#transformFor(scene, perMm);
    this.#drawn = { run: scene.run, index, transform };
    context.setTransform(transform);
    context.drawImage(this.#windowed(scene, signal), 0, 0);
    Object.assign(context, { imageSmoothingEnabled: false, globalAlpha: 0.7 });
    for (const layer of layers) context.drawImage(layer, 0, 0);
    context.resetTransform();
    Object.assign(context, { globalAlpha: 1, lineWidth: 1.4 * devicePixelRatio, lineCap: 'square' });
    for (const [outline, colour] of scene.outlines) {
      const edge = new Path2D();
      edge.addPath(outline.edge(this.axis, index), transform);
      context.strokeStyle = colour;
      context.stroke(edge);
    }
    const onScreen = (/** @type {Triple} */ place) => transform.transformPoint(this.#pixelOf(scene.run, place));
    for (const [box, colour] of scene.boxes ?? []) this.#drawBox(box, colour, scene, onScreen);
    this.#drawCrosshair(onScreen(scene.point));
    if (scene.brush) this.#drawBrush(scene.brush.points.map(onScreen), 2 * scene.brush.radiusMm * perMm);
    this.#label(scene.run, perMm);
    canvas.dataset.shown = `${scene.view}/${index}`;
  }

  #clear() {
    const { canvas } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map(
      side => Math.round(side * devicePixelRatio) || 1,
    );
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.context.reset();
    this.context.fillRect(0, 0, width, height);
  }

  /** @type {(run: Run, place: Triple) => DOMPointInit} */
  #pixelOf(run, place) {
    const [x, y] = axesAcross(this.axis).map(axis => run.locate(place)[axis] + 0.5);
    return { x, y };
  }

  /** @type {(scene: Scene, perMm: number) => DOMMatrix} */
  #transformFor({ run, centre }, perMm) {
    const [right, down] = DIRECTIONS[mainAxis(run.steps[this.axis])];
    const [first, second] = axesAcross(this.axis);
    const lean = (/** @type {number} */ axis) => Math.abs(dot(run.steps[axis], right)) / run.spacingMm[axis];
    const level = lean(first) >= lean(second) ? first : second;
    const columns = [first, second].flatMap(axis => {
      const length = perMm * run.spacingMm[axis] * Math.sign(dot(run.steps[axis], axis === level ? right : down));
      return axis === level ? [length, 0] : [0, length];
    });
    const { x = 0, y = 0 } = this.#pixelOf(run, centre);
    return new DOMMatrix([...columns, this.canvas.width / 2, this.canvas.height / 2]).translate(-x, -y);
  }

  /** @type {(scene: Scene, signal: Uint16Array) => OffscreenCanvas} */
  #windowed({ run, level, window }, signal) {
    const known = this.#grey;
    if (known?.signal === signal && known.level === level && known.window === window) return known.image;
    const [width, height] = axesAcross(this.axis).map(axis => run.size[axis]);
    const pixels = new ImageData(width, height);
    const { data } = pixels;
    const [black, gain] = [WHITE * (level - window / 2), 255 / (WHITE * window)];
    for (let i = 0; i < signal.length; i++) {
      data[4 * i] = data[4 * i + 1] = data[4 * i + 2] = (signal[i] - black) * gain;
      data[4 * i + 3] = 255;
    }
    const image = new OffscreenCanvas(width, height);
    image.getContext('2d')?.putImageData(pixels, 0, 0);
    this.#grey = { signal, level, window, image };
    return image;
  }

  /**
   * Open in the middle, so that it hides nothing of the place.
   * @param {DOMPoint} place
   */
  #drawCrosshair({ x, y }) {
    const [gap, arm] = [5 * devicePixelRatio, 6 * devicePixelRatio];
    const arms = new Path2D(
      `M${x - gap} ${y}h${-arm}M${x + gap} ${y}h${arm}M${x} ${y - gap}v${-arm}M${x} ${y + gap}v${arm}`,
    );
    Object.assign(this.context, { strokeStyle: 'black', lineWidth: 3 * devicePixelRatio }).stroke(arms);
    Object.assign(this.context, { strokeStyle: '#81c784', lineWidth: 1.4 * devicePixelRatio }).stroke(arms);
  }

  /** @type {(box: import('./boxes.js').Box, colour: string, scene: Scene, onScreen: (place: Triple) => DOMPoint) => void} */
  #drawBox({ min, max }, colour, { run, point }, onScreen) {
    const normal = mainAxis(run.steps[this.axis]);
    if (point[normal] < min[normal] || point[normal] > max[normal]) return;
    const [first] = axesAcross(normal);
    const corners = [
      [min, min],
      [max, min],
      [max, max],
      [min, max],
    ].map(([one, other]) => onScreen(triple(i => (i === normal ? point : i === first ? one : other)[i])));
    Object.assign(this.context, { strokeStyle: colour }).setLineDash([6, 4]);
    this.context.stroke(new Path2D(`M${corners.map(({ x, y }) => `${x} ${y}`).join('L')}z`));
    this.context.setLineDash([]);
  }

  /** @type {(points: DOMPoint[], width: number) => void} */
  #drawBrush(points, width) {
    Object.assign(this.context, { strokeStyle: '#ffd23f66', lineWidth: width, lineCap: 'round', lineJoin: 'round' });
    this.context.stroke(new Path2D(`M${points.map(({ x, y }) => `${x} ${y}`).join('L')}h0.01`));
  }

  /**
   * The patient's directions at the four edges, and a scale.
   * @type {(run: Run, perMm: number) => void}
   */
  #label(run, perMm) {
    const { width, height } = this.canvas;
    const [right, down] = DIRECTIONS[mainAxis(run.steps[this.axis])];
    const margin = 10 * devicePixelRatio;
    this.#write(letterOf(right, -1), margin, height / 2);
    this.#write(letterOf(right, 1), width - margin, height / 2);
    this.#write(letterOf(down, -1), width / 2, margin);
    this.#write(letterOf(down, 1), width / 2, height - margin);
    this.#write('1 cm', width - margin - Math.max(1.5 * margin, 5 * perMm), height - 2 * margin);
    this.context.fillRect(
      width - margin - Math.max(1.5 * margin, 5 * perMm) - 5 * perMm,
      height - margin,
      10 * perMm,
      2,
    );
  }

  /** @type {(text: string, x: number, y: number) => void} */
  #write(text, x, y) {
    const font = `${13 * devicePixelRatio}px sans-serif`;
    Object.assign(this.context, { font, textAlign: 'center', textBaseline: 'middle', fillStyle: '#e8eaed' });
    Object.assign(this.context, { strokeStyle: 'black', lineWidth: 3, lineJoin: 'round' });
    this.context.strokeText(text, x, y, this.canvas.width);
    this.context.fillText(text, x, y, this.canvas.width);
  }
}
