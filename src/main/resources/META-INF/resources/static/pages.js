// What all pages share: calling the API, saying what came of it, and keeping the live parts fresh.
const REFRESH_MS = 2000;
const UNFOLDED = `unfolded ${location.pathname}`;
const live = document.getElementById('live');
const shown = new Map();

/** Calls go one after another, so that quick keys take effect in their order. */
let calls = Promise.resolve();
let waiting = 0;

export function say(text, isProblem = false, message = document.getElementById('message')) {
  message.textContent = text;
  message.classList.toggle('problem', isProblem);
}

/**
 * Says what came of it, by default at the foot of the window. Resolves to the answer, or to null after a failure.
 * The URL may be a function, if it depends on the answers before.
 */
export function call(url, request, describe, message) {
  waiting++;
  calls = calls.then(async () => {
    try {
      const response = await fetch(typeof url === 'function' ? url() : url, request);
      const answer = await response.json().catch(() => ({ error: `the node answered ${response.status}` }));
      say(response.ok ? describe(answer) : `Not done: ${answer.error}.`, !response.ok, message);
      return response.ok ? answer : null;
    } catch {
      say('The node cannot be reached.', true, message);
      return null;
    } finally {
      if (--waiting === 0) refresh().catch(() => {});
    }
  });
  return calls;
}

/** Resolves to the last call's answer once all have ended; to undefined if there was none. */
export function settled() {
  return waiting ? calls : Promise.resolve();
}

export function json(method, body) {
  return {
    method,
    headers: { 'Content-Type': 'application/json' },
    body: typeof body === 'string' ? body : JSON.stringify(body),
  };
}

export function onSubmit(form, action) {
  form?.addEventListener('submit', event => {
    event.preventDefault();
    action(form);
  });
}

let leaving = false;

/** A reload must not overtake it. */
export function leaveFor(url) {
  leaving = true;
  location.assign(url);
}

async function refresh() {
  const page = new DOMParser().parseFromString(await (await fetch(location.href)).text(), 'text/html');
  const fresh = page.getElementById('live');
  if (!fresh || waiting || leaving) return;
  if (fresh.dataset.revision !== live.dataset.revision) return reload();
  for (const part of shown.keys()) replace(part, page.getElementById(part.id));
}

/** A new revision can arrive while she reads, so what she has unfolded stays so. */
function reload() {
  const unfolded = [...document.querySelectorAll('details[id][open]')].map(each => each.id);
  sessionStorage.setItem(UNFOLDED, JSON.stringify(unfolded));
  location.reload();
}

for (const id of JSON.parse(sessionStorage.getItem(UNFOLDED) ?? '[]')) {
  document.getElementById(id)?.setAttribute('open', '');
}
sessionStorage.removeItem(UNFOLDED);

/** Keeps the keyboard's place, and what is unfolded. */
function replace(part, fresh) {
  if (!fresh || fresh.innerHTML === shown.get(part)) return;
  shown.set(part, fresh.innerHTML);
  const focused = part.contains(document.activeElement) ? document.activeElement : null;
  const unfolded = part.querySelector('details[open]');
  part.replaceChildren(...fresh.childNodes);
  if (unfolded) part.querySelector('details')?.setAttribute('open', '');
  [...part.querySelectorAll('a, summary')]
    .find(each => each.tagName === focused?.tagName && each.href === focused.href)
    ?.focus();
}

async function keepRefreshing() {
  // While the node restarts, the page just stays as it is.
  if (!document.hidden) await refresh().catch(() => {});
  setTimeout(keepRefreshing, REFRESH_MS);
}

onSubmit(document.getElementById('upload'), form => {
  say('Uploading…');
  call(
    '/api/uploads',
    { method: 'POST', headers: { 'Content-Type': 'application/zip' }, body: form.file.files[0] },
    upload =>
      `${upload.stored} instances stored.` +
      (upload.failures.length ? ` ${upload.failures.length} were not: ${upload.failures[0]}.` : ''),
  ).then(upload => {
    if (upload?.failures.length) document.getElementById('message').classList.add('problem');
  });
});
for (const button of document.querySelectorAll('[data-post]')) {
  const { post, method = 'POST', body, busy, done } = button.dataset;
  button.addEventListener('click', () => {
    if (busy) say(busy);
    call(post, body ? json(method, body) : { method }, () => done);
  });
}
addEventListener('pageshow', () => (leaving = false));
if (live) {
  [live, ...document.querySelectorAll('[data-live]')].forEach(part => shown.set(part, part.innerHTML));
  setTimeout(keepRefreshing, REFRESH_MS);
}
