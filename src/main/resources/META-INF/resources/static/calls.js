// Calls the API, and says what came of it.
import { fetchOwn, refresh } from './live.js';

/** @typedef {{url: string, method: string, json?: unknown, zip?: File}} Request */

const NEWS_MS = 5000;
const PROBLEM_MS = 15000;

/** @type {Promise<any>} */
let last = Promise.resolve();
let waiting = 0;
let fading = 0;

/**
 * At the foot of the window for a while, or else in the given place for good.
 * @param {string} text
 * @param {Element | null} [place]
 */
export function say(text, isProblem = false, place = null) {
  const message = place ?? document.getElementById('message');
  if (!message) return;
  message.textContent = text;
  message.classList.toggle('problem', isProblem);
  if (place) return;
  clearTimeout(fading);
  // What ends in an ellipsis is still going on.
  if (!text.endsWith('…')) fading = setTimeout(() => (message.textContent = ''), isProblem ? PROBLEM_MS : NEWS_MS);
}

/**
 * Calls go one after another, each made from the page as the one before has left it, so that quick keys take effect in their order.
 * @param {() => Request} prepare
 * @param {(answer: any) => string} describe
 * @param {Element | null} [place] where to say it
 * @returns {Promise<any>} the answer, or null after a failure
 */
export function call(prepare, describe, place = null) {
  waiting++;
  last = last.then(async () => {
    try {
      const { url, method, json, zip } = prepare();
      const response = await fetchOwn(url, {
        method,
        headers: { 'Content-Type': zip ? 'application/zip' : 'application/json' },
        body: zip ?? JSON.stringify(json),
      });
      const answer = await response.json().catch(() => ({ error: `the node answered ${response.status}` }));
      say(response.ok ? describe(answer) : `Not done: ${answer.error}.`, !response.ok, place);
      await refresh();
      return response.ok ? answer : null;
    } catch {
      say('Not done: the node cannot be reached.', true, place);
      return null;
    } finally {
      waiting--;
    }
  });
  return last;
}

/** Whether the calls that are under way, if any, end well. */
export async function settled() {
  while (waiting) {
    if ((await last) === null) return false;
  }
  return true;
}
