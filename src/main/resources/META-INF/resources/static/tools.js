// What the pointer does on the pictures. Only a tool that the reader has taken up edits anything.
import { moveBox, omit, regionBetween } from './boxes.js';
import { all, element, onClick } from './dom.js';
import * as edits from './edits.js';
import { triple } from './run.js';

/**
 * @typedef {import('./run.js').Triple} Triple
 * @typedef {object} Press
 * @property {string} tool
 * @property {PointerEvent} start
 * @property {PointerEvent} last
 * @property {Triple[]} points
 * @property {number} scrolled
 */

const PIXELS_PER_SLICE = 12;
const WHEEL_PER_SLICE = 40;
const PIXELS_PER_DOUBLING = 150;

/** The node takes a body of 64 kB. */
const MAX_STROKE_POINTS = 2000;

export class Tools {
  #tool = 'look';
  /** @type {Press | null} */
  #press = null;
  #rolled = 0;
  #reading;

  /** @param {import('./reading.js').Reading} reading */
  constructor(reading) {
    this.#reading = reading;
    const { canvas } = reading.main;
    onClick('[data-tool]', button => this.take(button.dataset.tool === this.#tool ? 'look' : button.dataset.tool));
    canvas.addEventListener('wheel', event => this.#roll(event), { passive: false });
    canvas.addEventListener('contextmenu', event => event.preventDefault());
    canvas.addEventListener('pointerdown', event => this.#begin(event));
    canvas.addEventListener('pointermove', event =>
      this.#press ? this.#drag(this.#press, event) : this.#hover(event),
    );
    canvas.addEventListener('pointerup', event => this.#end(event));
    canvas.addEventListener('pointercancel', () => this.take(this.#tool));
    canvas.addEventListener('pointerleave', () => this.#press || this.take(this.#tool));
    for (const pane of reading.planes) {
      pane.canvas.addEventListener('click', event =>
        reading.show({ point: pane.positionAt(event) ?? reading.state.point }),
      );
    }
  }

  /** It drops any stroke that is under way. */
  take(tool = 'look') {
    this.#tool = tool;
    this.#press = null;
    this.#reading.brush = null;
    this.#reading.drafts = [];
    this.#reading.main.canvas.dataset.using = tool;
    for (const button of all('[data-tool]')) button.ariaPressed = String(button.dataset.tool === tool);
    this.#reading.show();
  }

  /** For the keyboard. */
  applyAtCrosshair() {
    const { point } = this.#reading.state;
    if (point) this.#apply(this.#tool, [point]);
  }

  /** @type {(tool: string, points: Triple[]) => Promise<void>} */
  async #apply(tool, points) {
    const reading = this.#reading;
    if (tool === 'add') {
      this.take('look');
      const finding = await edits.addAt(points[0]);
      if (finding) reading.show({ finding, candidate: null, point: points[0] });
    } else if (tool === 'move' || tool === 'omit') {
      this.take('look');
      await (tool === 'move' ? moveBox(points[0]) : omit(this.#regionOf(points)));
    } else if (isBrush(tool)) {
      const pointsLps = points.flat().map(mm => Number(mm.toFixed(2)));
      await edits.mend(reading.state.finding, { action: tool, radiusMm: brushRadiusMm(), pointsLps });
      if (!this.#press) this.take(this.#tool);
    } else {
      reading.show({ point: points[0] });
    }
  }

  /** @param {PointerEvent} event */
  #begin(event) {
    const place = this.#reading.main.positionAt(event);
    const tool = [event.shiftKey ? 'pan' : this.#tool, 'pan', 'window'][event.button];
    if (!place || !tool) return;
    event.preventDefault();
    this.#reading.main.canvas.focus({ preventScroll: true });
    this.#reading.main.canvas.setPointerCapture(event.pointerId);
    this.#press = { tool, start: event, last: event, points: [place], scrolled: 0 };
  }

  /** @type {(press: Press, event: PointerEvent) => void} */
  #drag(press, event) {
    const reading = this.#reading;
    const { centre, level, window } = reading.state;
    const [from, to] = [press.last, event].map(each => reading.main.positionAt(each));
    const [right, down] = [event.clientX - press.last.clientX, event.clientY - press.last.clientY];
    press.last = event;
    if (!from || !to || !centre) return;
    if (press.tool === 'pan') {
      reading.show({ centre: triple(i => centre[i] + from[i] - to[i]) });
    } else if (press.tool === 'window') {
      reading.setWindow(level + (window * down) / PIXELS_PER_DOUBLING / 2, window * 2 ** (right / PIXELS_PER_DOUBLING));
    } else if (press.tool === 'omit') {
      press.points[1] = to;
      reading.drafts = [[this.#regionOf(press.points), '#ef5350']];
      reading.show();
    } else if (isBrush(press.tool)) {
      if (press.points.length < MAX_STROKE_POINTS) press.points.push(to);
      this.#showBrush(press.points);
    } else {
      const slices = Math.trunc((press.start.clientY - event.clientY) / PIXELS_PER_SLICE);
      reading.move([0, 0, slices - press.scrolled]);
      press.scrolled = slices;
    }
  }

  /** @param {PointerEvent} event */
  #end({ clientX, clientY }) {
    const press = this.#press;
    this.#press = null;
    if (!press) return;
    const clicked = Math.hypot(clientX - press.start.clientX, clientY - press.start.clientY) < PIXELS_PER_SLICE / 2;
    if (clicked || isBrush(press.tool) || press.tool === 'omit') this.#apply(press.tool, press.points);
  }

  /** @param {PointerEvent} event */
  #hover(event) {
    const { run, main, curves } = this.#reading;
    const place = main.positionAt(event);
    if (!run || !place) return;
    if (isBrush(this.#tool)) this.#showBrush([place]);
    else curves.showPlace(run, place);
  }

  /** @param {Triple[]} points */
  #regionOf([from, to = from]) {
    return regionBetween(from, to, this.#reading.run?.steps[2] ?? [0, 0, 1], 2 * brushRadiusMm());
  }

  /** @param {Triple[]} points */
  #showBrush(points) {
    this.#reading.brush = { points, radiusMm: brushRadiusMm() };
    this.#reading.show();
  }

  /**
   * A mouse's notch is one slice, and a touchpad's small steps add up. A pinch arrives with Ctrl held.
   * @param {WheelEvent} event
   */
  #roll(event) {
    event.preventDefault();
    const distance = event.deltaMode ? Math.sign(event.deltaY) * WHEEL_PER_SLICE : event.deltaY;
    if (event.ctrlKey) return this.#reading.magnify(2 ** (-distance / (3 * PIXELS_PER_DOUBLING)));
    this.#rolled += distance;
    if (Math.abs(this.#rolled) >= WHEEL_PER_SLICE && !this.#press) {
      this.#reading.move([0, 0, -Math.sign(this.#rolled)]);
      this.#rolled = 0;
    }
  }
}

/** @param {string} tool */
function isBrush(tool) {
  return tool === 'paint' || tool === 'erase';
}

function brushRadiusMm() {
  return element('brush-size', HTMLInputElement).valueAsNumber / 2;
}
