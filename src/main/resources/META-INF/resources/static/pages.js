const REFRESH_MS = 2000;
const live = document.getElementById('live');

function say(text, isProblem = false) {
  const message = document.getElementById('message');
  message.textContent = text;
  message.classList.toggle('problem', isProblem);
  message.scrollIntoView({ block: 'nearest' });
}

/** Calls the API, and says what came of it. */
async function call(url, request, describe) {
  try {
    const response = await fetch(url, request);
    const answer = await response.json().catch(() => ({ error: `the node answered ${response.status}` }));
    say(response.ok ? describe(answer) : `Not done: ${answer.error}.`, !response.ok);
    await refresh();
  } catch {
    say('The node cannot be reached.', true);
  }
}

function json(method, body) {
  return { method, headers: { 'Content-Type': 'application/json' }, body };
}

function startRun(body) {
  call('/api/research/runs', json('POST', body), run => {
    location.assign(`/research/runs/${run.id}`);
    return 'Started.';
  });
}

let shown = live.innerHTML;

/** Replaces the live part of the page if it has changed, keeping the keyboard's place and what is unfolded. */
async function refresh() {
  const response = await fetch(location.href);
  const fresh = new DOMParser().parseFromString(await response.text(), 'text/html').getElementById('live');
  if (!fresh) return;
  if (fresh.dataset.revision !== live.dataset.revision) return location.reload();
  if (fresh.innerHTML === shown) return;
  shown = fresh.innerHTML;
  const focused = live.contains(document.activeElement) ? document.activeElement : null;
  const unfolded = [...live.querySelectorAll('details[open]')].map(details => details.id);
  live.replaceChildren(...fresh.childNodes);
  unfolded.forEach(id => document.getElementById(id)?.setAttribute('open', ''));
  [...live.querySelectorAll('a, summary')].find(each => each.tagName === focused?.tagName && each.href === focused.href)?.focus();
}

async function keepRefreshing() {
  // While the node restarts, the page just stays as it is.
  if (!document.hidden) await refresh().catch(() => {});
  setTimeout(keepRefreshing, REFRESH_MS);
}

function onSubmit(id, action) {
  document.getElementById(id)?.addEventListener('submit', event => {
    event.preventDefault();
    action(event.target);
  });
}

/** A word that is not a number is sent as it is, so that the node can name the fault. */
function numbers(text) {
  return text.split(/[\s,;]+/).filter(Boolean).map(word => (Number.isFinite(Number(word)) ? Number(word) : word));
}

async function showCube(element) {
  const file = await (await fetch(element.dataset.cube)).arrayBuffer();
  const values = new Float32Array(file, 10 + new DataView(file).getUint16(8, true));
  const size = Math.round(Math.cbrt(values.length / 3));
  const slider = element.querySelector('input');
  const channels = [...element.querySelectorAll('canvas')].map((canvas, index) => {
    canvas.width = canvas.height = size;
    const cells = values.subarray(index * size ** 3, (index + 1) * size ** 3);
    const sorted = cells.toSorted();
    return { canvas, cells, low: Math.min(0, sorted[Math.floor(0.01 * sorted.length)]), high: sorted[Math.floor(0.998 * sorted.length)] };
  });
  const draw = () => {
    element.querySelector('output').value = `${slider.value} of ${size}`;
    for (const { canvas, cells, low, high } of channels) {
      const image = new ImageData(size, size);
      cells.subarray((slider.value - 1) * size ** 2, slider.value * size ** 2).forEach((value, at) => {
        image.data.fill((255 * (value - low)) / (high - low), 4 * at, 4 * at + 3);
        image.data[4 * at + 3] = 255;
      });
      canvas.getContext('2d').putImageData(image, 0, 0);
    }
  };
  slider.max = size;
  slider.value = size / 2;
  slider.addEventListener('input', draw);
  draw();
}

onSubmit('upload', form => {
  say('Uploading…');
  call('/api/uploads', { method: 'POST', headers: { 'Content-Type': 'application/zip' }, body: form.file.files[0] }, upload =>
    `${upload.stored} instances stored.` + (upload.failures.length ? ` ${upload.failures.length} were not: ${upload.failures[0]}.` : ''));
});
onSubmit('choice', form => {
  const body = JSON.stringify({ series: numbers(form.series.value), boxLps: numbers(form.boxLps.value) });
  call(form.dataset.url, json('PUT', body), () => 'Analysing with this choice.');
});
onSubmit('serving', form => {
  say('Trying the model…');
  call('/api/research/model', json('PUT', JSON.stringify({ model: form.model.value })), serving => `${serving.card.name} scores studies from now on.`);
});
for (const form of document.querySelectorAll('[data-run]')) {
  form.addEventListener('submit', event => {
    event.preventDefault();
    startRun(JSON.stringify({ command: form.dataset.run, ...Object.fromEntries(new FormData(form)) }));
  });
}
document.querySelector('[data-delete]')?.addEventListener('click', event => {
  if (!confirm('Delete this study and all its results from the node? This cannot be undone.')) return;
  call(event.target.dataset.delete, { method: 'DELETE' }, () => {
    location.assign('/');
    return 'Deleted.';
  });
});
document.querySelector('[data-again]')?.addEventListener('click', event => startRun(event.target.dataset.again));
for (const button of document.querySelectorAll('[data-post]')) {
  const { post, method = 'POST', body, busy, done } = button.dataset;
  button.addEventListener('click', () => {
    if (busy) say(busy);
    call(post, body ? json(method, body) : { method }, () => done);
  });
}
document.querySelectorAll('[data-cube]').forEach(showCube);
setTimeout(keepRefreshing, REFRESH_MS);
