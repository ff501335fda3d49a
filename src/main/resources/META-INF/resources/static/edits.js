// What a reader does to a study. Each edit names the findings that the page shows, so that the node can refuse one of others.
import { call, say } from './calls.js';
import { all, element } from './dom.js';

/** What the node says of the study just now. */
export const standing = () => element('standing', HTMLElement).dataset;

/**
 * @param {string} method
 * @param {string} route
 * @param {() => unknown} json made when the edit's turn comes
 * @param {(answer: any) => string} describe
 * @param {Element | null} [place]
 */
export function edit(method, route, json, describe, place) {
  return call(
    () => ({ url: `${standing().api}/${route}?seen=${standing().findings}`, method, json: json() }),
    describe,
    place,
  );
}

/** @param {string} question */
function mayReplaceWork(question) {
  const { atStake } = standing();
  return !atStake || confirm(`${question} This replaces ${atStake}. Undo brings them back.`);
}

/** @param {number | null} number */
function isChosen(number) {
  if (number === null) say('Choose a finding first.', true);
  return number !== null;
}

/** @param {number | null} number */
export function toggleRejection(number) {
  if (!isChosen(number)) return;
  const rejected = () => {
    const numbers = all('[data-finding].rejected').map(row => Number(row.dataset.finding));
    return numbers.includes(Number(number)) ? numbers.filter(each => each !== number) : [...numbers, number];
  };
  edit(
    'PUT',
    'choice',
    () => ({ rejected: rejected() }),
    study => `Finding ${number} is ${study.choice.rejected.includes(number) ? 'rejected' : 'restored'}.`,
  );
}

/** @type {(route: string, json?: unknown) => Promise<number | undefined>} */
async function add(route, json) {
  const describe = (/** @type {{number: number}} */ { number }) =>
    all(`[data-finding="${number}"]`).length ? `That is finding ${number}.` : `Finding ${number} is added.`;
  return (await edit('POST', route, () => json, describe))?.number;
}

/** @param {import('./run.js').Triple} pointLps */
export const addAt = pointLps => add('findings', { pointLps });

/** @param {string | undefined} candidate */
export const accept = candidate => add(`candidates/${candidate}`);

/** @type {(number: number | null, change: object) => Promise<void>} */
export async function mend(number, change) {
  if (isChosen(number))
    await edit(
      'POST',
      `findings/${number}/outline`,
      () => change,
      () => `Finding ${number} is changed.`,
    );
}

export function undo() {
  edit(
    'POST',
    'undo',
    () => undefined,
    ({ undone }) => `Undone: ${undone}.`,
  );
}

/** @param {string | undefined} revision */
export async function bringBack(revision) {
  if (!mayReplaceWork(`Bring back revision ${revision}?`)) return null;
  return edit(
    'POST',
    `restorations/${revision}`,
    () => undefined,
    () => `Revision ${revision} is brought back.`,
  );
}

/** @param {unknown} text */
function numbersIn(text) {
  return String(text)
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map(Number);
}

/** @param {string | undefined} segmentation */
export function useSegmentation(segmentation) {
  if (!mayReplaceWork('Use this segmentation as the lesions?')) return;
  edit(
    'PUT',
    'choice',
    () => ({ series: numbersIn(standing().series), segmentation }),
    () => 'Analysing with that segmentation.',
  );
}

/** @param {FormData} fields */
export async function chooseAnew(fields) {
  const message = element('choice-message', HTMLElement);
  const [series, boxLps] = [numbersIn(fields.get('series')), numbersIn(fields.get('boxLps'))];
  if (!series.every(Number.isInteger)) return say('Give the series by their numbers, such as 3, 4, 5.', true, message);
  if (![0, 6].includes(boxLps.length) || !boxLps.every(mm => Math.abs(mm) < 1e4))
    return say('A box is six numbers: two opposite corners, in millimetres.', true, message);
  if (!mayReplaceWork('Analyse with this choice?')) return;
  await edit(
    'PUT',
    'choice',
    () => ({ series, boxLps }),
    () => 'Analysing with this choice.',
    message,
  );
}
