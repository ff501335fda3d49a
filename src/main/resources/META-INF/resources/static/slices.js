// Draws one run's slices on a canvas. The node sends each as a picture, already aligned and turned.
const MOST_KEPT = 200;
const AHEAD = [1, -1, 2, -2];
const LEAST_CLOSE_UP_MM = 70;

const length = ({ x, y, z }) => Math.hypot(x, y, z);

export class Slices {
  #canvas;
  #url;
  #images = new Map();
  #turn = 0;

  /** Fails with the node's cause if the images cannot be shown. */
  static async open(canvas, url) {
    const response = await fetch(url);
    const layout = await response.json();
    if (!response.ok) throw new Error(layout.error);
    return new Slices(canvas, url, layout);
  }

  constructor(canvas, url, layout) {
    this.#canvas = canvas;
    this.#url = url;
    this.layout = layout;
  }

  /** Of several calls that overlap, only the last is drawn. */
  async draw({ view, slice, finding, candidate, outline, colour, anatomy, zoom }, rejected) {
    const turn = ++this.#turn;
    const coloured = colour && this.layout.findings.some(each => each.paths[slice]);
    const [grey, tints, tissues] = await Promise.all([
      this.#image(view, slice),
      coloured ? this.#image('colour', slice) : null,
      anatomy ? this.#image('anatomy', slice) : null,
    ]);
    const considered = this.layout.candidates.find(each => each.number === candidate);
    if (turn !== this.#turn) return;
    const context = this.#canvas.getContext('2d');
    context.reset();
    context.fillRect(0, 0, this.#canvas.width, this.#canvas.height);
    this.transform = this.#transformFor(
      zoom ? (considered ?? this.layout.findings.find(each => each.number === finding)) : null,
    );
    context.setTransform(this.transform);
    context.drawImage(grey, 0, 0);
    if (tissues) context.drawImage(tissues, 0, 0);
    if (tints) {
      Object.assign(context, { imageSmoothingEnabled: false, globalAlpha: 0.7 });
      context.drawImage(tints, 0, 0);
      context.globalAlpha = 1;
    }
    for (const each of outline ? this.layout.findings : []) {
      context.strokeStyle = rejected.has(each.number) ? '#9aa3ad' : each.number === finding ? '#ffd23f' : '#4dd8e6';
      Object.assign(context, { lineWidth: 1.6 / this.transform.a, lineCap: 'square' });
      context.stroke(new Path2D(each.paths[slice] ?? ''));
    }
    if (outline && considered) {
      Object.assign(context, { strokeStyle: '#f48fb1', lineWidth: 1.6 / this.transform.a });
      context.stroke(new Path2D(considered.paths[slice] ?? ''));
    }
    this.#label(context);
    this.drawnSlice = slice;
    this.#canvas.dataset.shown = `${view}/${slice}`;
    AHEAD.map(step => slice + step)
      .filter(z => z >= 0 && z < this.layout.grid.nz)
      .forEach(z => this.#image(view, z).catch(() => {}));
  }

  /** The place in the patient, in LPS millimetres, under a point of the slice that is drawn. */
  positionAt({ clientX, clientY }) {
    const box = this.#canvas.getBoundingClientRect();
    const scale = this.#canvas.width / box.width;
    const { x, y } = this.transform
      .inverse()
      .transformPoint({ x: (clientX - box.left) * scale, y: (clientY - box.top) * scale });
    const { origin, stepX, stepY, stepZ } = this.layout.grid;
    return ['x', 'y', 'z'].map(
      axis => origin[axis] + (x - 0.5) * stepX[axis] + (y - 0.5) * stepY[axis] + this.drawnSlice * stepZ[axis],
    );
  }

  #transformFor(finding) {
    const { nx, ny, stepX, stepY } = this.layout.grid;
    const { width, height } = this.#canvas;
    const whole = Math.min(width / (nx * length(stepX)), height / (ny * length(stepY)));
    const perMm = finding ? Math.max(whole, height / Math.max(LEAST_CLOSE_UP_MM, 1.8 * finding.widthMm)) : whole;
    return new DOMMatrix()
      .translate(width / 2, height / 2)
      .scale(perMm * length(stepX), perMm * length(stepY))
      .translate(-(finding?.x ?? nx / 2), -(finding?.y ?? ny / 2));
  }

  /** The patient's directions at the four edges, and a scale. */
  #label(context) {
    const { width, height } = this.#canvas;
    const bar = (10 * this.transform.a) / length(this.layout.grid.stepX);
    context.resetTransform();
    Object.assign(context, {
      font: '22px sans-serif',
      textAlign: 'center',
      textBaseline: 'middle',
      fillStyle: '#e8eaed',
      shadowColor: 'black',
      shadowBlur: 4,
    });
    [
      [16, height / 2],
      [width - 16, height / 2],
      [width / 2, 18],
      [width / 2, height - 16],
    ].forEach(([x, y], edge) => context.fillText(this.layout.orientation[edge], x, y));
    context.fillRect(width - 50 - bar / 2, height - 14, bar, 3);
    context.fillText('1 cm', width - 50, height - 30);
  }

  #image(view, slice) {
    const name = `${view}/${slice}`;
    const image =
      this.#images.get(name) ??
      fetch(`${this.#url}/${name}`).then(async response => {
        if (!response.ok) throw new Error((await response.json()).error);
        return createImageBitmap(await response.blob());
      });
    image.catch(() => this.#images.delete(name));
    this.#images.delete(name);
    this.#images.set(name, image);
    if (this.#images.size > MOST_KEPT) this.#images.delete(this.#images.keys().next().value);
    return image;
  }
}
