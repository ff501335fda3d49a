// The time-intensity curves of the chosen finding and of the place under the pointer.

/**
 * @typedef {import('./run.js').Run} Run
 * @typedef {import('./run.js').Triple} Triple
 */

const [LEFT, TOP, WIDTH, HEIGHT] = [44, 22, 400, 110];

/** @param {number[]} signals */
const inPercent = signals => (signals[0] > 0 ? signals.map(signal => 100 * (signal / signals[0] - 1)) : []);

/** @param {number} value an axis ends at four round steps from it */
function roundedUp(value) {
  const power = 10 ** Math.floor(Math.log10(value / 4));
  return 4 * power * ([1, 2, 2.5, 5].find(step => 4 * step * power >= value) ?? 10);
}

export class Curves {
  /** @type {number[]} */
  #ofFinding = [];
  /** @type {number[]} */
  #ofPlace = [];
  /** @type {[Run, Triple] | null} */
  #wanted = null;
  #asking = false;
  #svg;

  /** @param {SVGSVGElement} svg */
  constructor(svg) {
    this.#svg = svg;
  }

  /** @type {(run: Run, signals: number[]) => void} */
  showFinding(run, signals) {
    this.#ofFinding = inPercent(signals);
    this.#draw(run);
  }

  /**
   * One place is asked for at a time, and then the latest that is still wanted.
   * @type {(run: Run, place: Triple) => Promise<void>}
   */
  async showPlace(run, place) {
    this.#wanted = [run, place];
    if (this.#asking) return;
    this.#asking = true;
    while (this.#wanted) {
      const [its, at] = this.#wanted;
      this.#wanted = null;
      this.#ofPlace = inPercent(await its.curveAt(at).catch(() => []));
      this.#draw(its);
    }
    this.#asking = false;
  }

  /** @param {Run} run */
  #draw(run) {
    const phases = run.views.filter(view => /^\d+$/.test(view.name));
    const timed = phases.slice(1).every(view => view.seconds !== null);
    const times = phases.map((view, index) => (timed ? Math.max(0, view.seconds ?? 0) / 60 : index));
    const xEnd = roundedUp(Math.max(0.1, ...times));
    const yEnd = roundedUp(Math.max(100, ...this.#ofFinding, ...this.#ofPlace));
    const x = (/** @type {number} */ time) => LEFT + (WIDTH * time) / xEnd;
    const y = (/** @type {number} */ rise) => TOP + HEIGHT * (1 - Math.max(rise, -0.05 * yEnd) / yEnd);
    const grid = [0, 0.25, 0.5, 0.75, 1].map(
      share => `<path d="M${LEFT} ${y(share * yEnd)}h${WIDTH}M${x(share * xEnd)} ${TOP}v${HEIGHT}" stroke="#39414b"/>
        <text x="${LEFT - 5}" y="${y(share * yEnd) + 4}" text-anchor="end">${share * yEnd}%</text>
        <text x="${x(share * xEnd)}" y="${TOP + HEIGHT + 15}" text-anchor="middle">${+(share * xEnd).toFixed(2)}</text>`,
    );
    /** @type {(rises: number[], name: string, colour: string, left: number) => string} */
    const line = (rises, name, colour, left) =>
      rises.length !== times.length
        ? ''
        : `<g fill="${colour}"><text x="${left}" y="12">${name}</text>
          <polyline fill="none" stroke="${colour}" stroke-width="2" points="${rises.map((rise, i) => `${x(times[i])},${y(rise)}`).join(' ')}"/>
          ${rises.map((rise, i) => `<circle cx="${x(times[i])}" cy="${y(rise)}" r="2.5"/>`).join('')}</g>`;
    this.#svg.innerHTML = `${grid.join('')}
      <text x="${LEFT + WIDTH / 2}" y="${TOP + HEIGHT + 30}" text-anchor="middle">Enhancement by ${timed ? 'minutes after injection' : 'phase (times unknown)'}</text>
      ${line(this.#ofFinding, 'Mean of the finding', '#ffd23f', LEFT)}
      ${line(this.#ofPlace, 'Under the pointer', '#81c784', LEFT + WIDTH / 2)}`;
  }
}
