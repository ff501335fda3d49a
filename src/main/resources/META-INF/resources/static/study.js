// A study's page: choosing, rejecting and adding findings, the review, and the keys for them.
import { showCube } from './cube.js';
import { call, json, leaveFor, onSubmit, say, settled } from './pages.js';
import { Reading } from './reading.js';

const element = id => document.getElementById(id);
const { api, folder, editable } = element('study').dataset;
const rows = new Map([...document.querySelectorAll('[data-finding]')].map(row => [Number(row.dataset.finding), row]));
const rejected = new Set([...rows.keys()].filter(number => rows.get(number).classList.contains('rejected')));
const reading = element('slices') && new Reading(folder, rejected, addAt);

/** Of the findings that this page shows, so that the node can refuse a correction of others. */
let seen = element('study').dataset.findings;

function correct(route, request, describe) {
  return call(
    () => `${api}/${route}?seen=${seen}`,
    request,
    study => {
      seen = study.findingsKey;
      element('review')?.setAttribute('aria-pressed', Boolean(study.reviewedAt));
      return describe(study);
    },
  );
}

function choose(number) {
  if (!rows.has(number)) return;
  goTo({ finding: number, candidate: null }, rows.get(number));
}

function goTo(chosen, row) {
  reading.show({ ...chosen, run: Number(row.dataset.run), slice: null });
  element('slices').focus({ preventScroll: true });
  element('reading').scrollIntoView({ block: 'nearest' });
}

function showVerdicts() {
  for (const [number, row] of rows) {
    row.classList.toggle('rejected', rejected.has(number));
    const button = row.querySelector('[data-reject]');
    if (button) button.textContent = rejected.has(number) ? 'Restore' : 'Reject';
  }
  reading?.show();
}

async function toggleRejection(number) {
  if (editable === undefined || !rows.has(number)) return;
  const toggle = () => rejected.delete(number) || rejected.add(number);
  toggle();
  showVerdicts();
  const done = `Finding ${number} is ${rejected.has(number) ? 'rejected' : 'restored'}.`;
  if (await correct('choice', json('PUT', { rejected: [...rejected] }), () => done)) return;
  toggle();
  showVerdicts();
}

async function addAt(pointLps) {
  if (editable === undefined) return;
  const added = await correct('findings', json('POST', { pointLps }), ({ number }) =>
    rejected.has(number)
      ? `Finding ${number} is restored.`
      : rows.has(number)
        ? `That is finding ${number}.`
        : `Finding ${number} is added, and is being measured.`,
  );
  if (!added) return;
  rejected.delete(added.number);
  reading.state.finding = added.number;
  if (rows.has(added.number)) showVerdicts();
  else history.replaceState(reading.state, '');
}

async function accept(candidate) {
  const added = await correct(
    `candidates/${candidate}`,
    { method: 'POST' },
    ({ number }) => `Finding ${number} is added, and is being measured.`,
  );
  if (added) history.replaceState(Object.assign(reading.state, { finding: added.number }), '');
}

async function toggleReview() {
  const before = await settled();
  if (before === null) return;
  const reviewed = element('review').getAttribute('aria-pressed') !== 'true';
  const by = element('reader')?.value ?? '';
  localStorage.setItem('reader', by);
  await correct('review', json('PUT', { reviewed, by }), () =>
    reviewed ? 'Marked as reviewed.' : 'No longer marked as reviewed.',
  );
}

/** It stays if what was just asked for has failed, so that the reader sees why. */
async function next() {
  if ((await settled()) !== null && (await settled()) !== null) leaveFor(element('next').href);
}

function numbers(text) {
  return text
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map(Number);
}

function chooseAnew(form) {
  const message = element('choice-message');
  const [series, boxLps] = [numbers(form.series.value), numbers(form.boxLps.value)];
  if (!series.every(Number.isInteger)) return say('Give the series by their numbers, such as 3, 4, 5.', true, message);
  if (![0, 6].includes(boxLps.length) || !boxLps.every(mm => Math.abs(mm) < 1e4))
    return say('A box is six numbers: two opposite corners, in millimetres.', true, message);
  call(`${api}/choice`, json('PUT', { series, boxLps }), () => 'Analysing with this choice.', message);
}

const KEYS = {
  x: () => toggleRejection(reading?.state.finding),
  r: () => element('review')?.click(),
  n: next,
  o: () => element('outline')?.click(),
  c: () => element('colour')?.click(),
  g: () => element('anatomy')?.click(),
  z: () => element('zoom')?.click(),
};
const KEYS_ON_SLICES = {
  ArrowUp: () => reading.scroll(1),
  ArrowDown: () => reading.scroll(-1),
  ArrowLeft: () => reading.changeView(-1),
  ArrowRight: () => reading.changeView(1),
};

addEventListener('keydown', event => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches('input:not([type=range]), select')) return;
  const onSlices = event.target === element('slices') && KEYS_ON_SLICES[event.key];
  const action =
    onSlices ||
    (!event.repeat && (/^[1-9]$/.test(event.key) ? () => choose(Number(event.key)) : KEYS[event.key.toLowerCase()]));
  if (!action) return;
  event.preventDefault();
  action();
});
for (const [number, row] of rows) {
  row.addEventListener('click', event =>
    event.target.matches('[data-reject]') ? toggleRejection(number) : choose(number),
  );
}
for (const row of document.querySelectorAll('[data-candidate]')) {
  const candidate = Number(row.dataset.candidate);
  row.addEventListener('click', event =>
    event.target.matches('[data-accept]') ? accept(candidate) : goTo({ finding: null, candidate }, row),
  );
}
for (const button of document.querySelectorAll('[data-segmentation]')) {
  button.addEventListener('click', () =>
    call(
      `${api}/choice`,
      json('PUT', {
        series: numbers(element('choice').series.defaultValue),
        segmentation: button.dataset.segmentation,
      }),
      () => 'Analysing with that segmentation.',
    ),
  );
}
element('review')?.addEventListener('click', toggleReview);
element('next').addEventListener('click', event => {
  event.preventDefault();
  next();
});
element('delete')?.addEventListener('click', async () => {
  if (!confirm('Delete this study and all its results from the node? This cannot be undone.')) return;
  if (await call(api, { method: 'DELETE' }, () => 'Deleted.')) leaveFor('/');
});
element('pictures')?.addEventListener('toggle', () => document.querySelectorAll('[data-cube]').forEach(showCube), {
  once: true,
});
onSubmit(element('choice'), chooseAnew);

if (element('reader')) element('reader').value = localStorage.getItem('reader') ?? '';
if (reading && !rows.has(reading.state.finding)) {
  const first = [...rows.keys()].find(number => !rejected.has(number)) ?? null;
  Object.assign(reading.state, { finding: first, run: Number(rows.get(first)?.dataset.run ?? 1), slice: null });
}
if (history.state) element('slices')?.focus({ preventScroll: true });
showVerdicts();
