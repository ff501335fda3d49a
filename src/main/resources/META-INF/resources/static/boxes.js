// The boxes of functional tumour volume: those carried from the first visit, and the regions that do not count.
import { say } from './calls.js';
import { edit, standing } from './edits.js';
import { triple } from './run.js';

/**
 * @typedef {import('./run.js').Triple} Triple
 * @typedef {{min: Triple, max: Triple}} Box
 */

/** An omitted region reaches this far through the slices to each side, and so through any tumour's box. */
const OMITTED_DEPTH_MM = 150;

/** @type {() => {centresLps: Record<number, Triple>, omittedLps: number[][]}} */
const chosen = () => JSON.parse(standing().ftv ?? '');

/** @type {() => {boxes: {firstFinding: number, boxLps: Box}[], omittedLps: Box[]}} */
const measured = () => JSON.parse(standing().followUp ?? '');

/** @type {(box: Box) => Triple} */
const centreOf = ({ min, max }) => triple(i => (min[i] + max[i]) / 2);

/** Where the reader has put them, even before that is measured. */
function carriedBoxes() {
  return measured().boxes.map(({ firstFinding, boxLps }) => {
    const from = centreOf(boxLps);
    const to = chosen().centresLps[firstFinding] ?? from;
    const [min, max] = [boxLps.min, boxLps.max].map(corner => triple(i => corner[i] + to[i] - from[i]));
    return { firstFinding, min, max };
  });
}

/** @type {() => [Box, string][]} with their colours */
export function shownBoxes() {
  const own = chosen().omittedLps.map(corners => ({ min: triple(i => corners[i]), max: triple(i => corners[i + 3]) }));
  /** @type {(boxes: Box[], colour: string) => [Box, string][]} */
  const coloured = (boxes, colour) => boxes.map(box => [box, colour]);
  return [...coloured(carriedBoxes(), '#b39ddb'), ...coloured(own.length ? own : measured().omittedLps, '#ef5350')];
}

/** @returns {Triple | null} */
export function firstBoxCentre() {
  return carriedBoxes().map(centreOf)[0] ?? null;
}

/**
 * Moves the nearest box there.
 * @param {Triple} point
 */
export function moveBox(point) {
  const distance = (/** @type {Box} */ box) => Math.hypot(...centreOf(box).map((mm, i) => mm - point[i]));
  const [nearest] = carriedBoxes().sort((one, other) => distance(one) - distance(other));
  if (!nearest) return say('Only a later visit has a box to move.', true);
  const centres = () => ({ centresLps: { ...chosen().centresLps, [nearest.firstFinding]: point } });
  return edit('PUT', 'ftv', centres, () => `The box of the first visit's finding ${nearest.firstFinding} is moved.`);
}

/**
 * The rectangle between two points of a slice, and at least so wide, through all slices.
 * @type {(from: Triple, to: Triple, normal: Triple, widthMm: number) => Box}
 */
export function regionBetween(from, to, normal, widthMm) {
  const across = normal.map(Math.abs).indexOf(Math.max(...normal.map(Math.abs)));
  const reach = triple(i => (i === across ? OMITTED_DEPTH_MM : Math.max(widthMm, Math.abs(to[i] - from[i])) / 2));
  const [min, max] = [-1, 1].map(sign => triple(i => (from[i] + to[i]) / 2 + sign * reach[i]));
  return { min, max };
}

/** @param {Box} region */
export function omit({ min, max }) {
  const regions = () => ({ omittedLps: [...chosen().omittedLps, [...min, ...max]] });
  return edit('PUT', 'ftv', regions, () => 'The region is omitted from functional tumour volume.');
}
