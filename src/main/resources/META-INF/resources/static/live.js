// Keeps the parts of a page that are marked data-live as the node would render them now.
import { all } from './dom.js';

const REFRESH_MS = 2000;

/** Each live part as it was last rendered, by its ID. Scripts may have changed the element itself since. */
const rendered = new Map(all('[data-live]').map(part => [part.id, part.outerHTML]));
let latestRefresh = 0;
let shownRefresh = 0;
let leaving = false;

/**
 * As fetch. If the session has ended, nothing of a patient stays on the screen.
 * @param {string} url
 * @param {RequestInit} [request]
 */
export async function fetchOwn(url, request = {}) {
  const headers = { ...request.headers, 'X-Requested-With': 'page' };
  const response = await fetch(url, { ...request, headers, redirect: 'manual' });
  const mayNotRead = response.status === 403 && !request.method;
  if (response.status === 401 || response.type === 'opaqueredirect' || mayNotRead) {
    clearScreen();
    throw new Error('the session has ended');
  }
  return response;
}

function clearScreen() {
  leaving = true;
  const main = document.createElement('main');
  main.innerHTML = '<h1>Your session has ended</h1><p><a href="">Sign in again</a></p>';
  document.body.replaceChildren(main);
  document.title = 'Bio-Lattice';
}

/**
 * No refresh overtakes it.
 * @param {string} url
 */
export function leaveFor(url) {
  leaving = true;
  location.assign(url);
}

/** Afterwards the page is no older than this call, which the next edit relies on. While the node restarts, it just stays as it is. */
export async function refresh() {
  const turn = ++latestRefresh;
  if (leaving || !rendered.size) return;
  const response = await fetchOwn(location.href).catch(() => null);
  const html = await response?.text().catch(() => '');
  if (turn < shownRefresh || leaving) return;
  if (response?.status === 404) return location.reload();
  if (!response?.ok || !html) return;
  shownRefresh = turn;
  const page = new DOMParser().parseFromString(html, 'text/html');
  if (shapeOf(page) !== shapeOf(document)) return location.reload();
  const changed = [...rendered.keys()].filter(id => replace(document.getElementById(id), page.getElementById(id)));
  if (changed.length) document.dispatchEvent(new Event('refreshed'));
}

/**
 * A page whose shape has changed has other parts, and is loaded again.
 * @param {Document} page
 */
function shapeOf(page) {
  return page.querySelector('[data-shape]')?.getAttribute('data-shape');
}

/**
 * Keeps the keyboard's place, how far the part is scrolled, and what is unfolded.
 * @param {HTMLElement | null} part
 * @param {HTMLElement | null} fresh
 */
function replace(part, fresh) {
  if (!part || !fresh || fresh.outerHTML === rendered.get(part.id)) return false;
  rendered.set(part.id, fresh.outerHTML);
  const controls = 'a, button, summary';
  const focused = [...part.querySelectorAll(controls)].indexOf(document.activeElement ?? part);
  const unfolded = [...part.querySelectorAll('details[id][open]')].map(each => each.id);
  const { scrollTop } = part;
  part.replaceWith(fresh);
  for (const id of unfolded) document.getElementById(id)?.setAttribute('open', '');
  fresh.scrollTop = scrollTop;
  const successor = fresh.querySelectorAll(controls)[focused];
  if (successor instanceof HTMLElement) successor.focus({ preventScroll: true });
  return true;
}

async function keepRefreshing() {
  if (!document.hidden) await refresh();
  setTimeout(keepRefreshing, REFRESH_MS);
}

addEventListener('pageshow', () => (leaving = false));
setTimeout(keepRefreshing, REFRESH_MS);
