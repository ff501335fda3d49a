// A study's page: joins its buttons and keys to the reading and to the edits.
import { call, settled } from './calls.js';
import { followControls, viewingKeys } from './controls.js';
import { showCubes } from './cube.js';
import { all, onClick, onSubmit } from './dom.js';
import * as edits from './edits.js';
import { leaveFor } from './live.js';
import { Reading } from './reading.js';
import { followReview } from './review.js';
import { Tools } from './tools.js';

/** @type {Record<string, () => void>} */
const heldKeys = {};

/** @param {Reading} reading */
function followReading(reading) {
  const { state } = reading;
  const tools = new Tools(reading);
  /** @type {(chosen: {finding: number | null, candidate: number | null}, row?: HTMLElement) => void} */
  const goTo = (chosen, row) => {
    reading.show({ ...chosen, run: Number(row?.dataset.run) || state.run, point: null, centre: null, spanMm: null });
    reading.main.canvas.scrollIntoView({ block: 'nearest' });
  };
  const keepChoiceValid = () => {
    const [first] = all('[data-finding]:not(.rejected)');
    const gone = state.finding !== null && !all(`[data-finding="${state.finding}"]`).length;
    if (gone || !state.point) {
      Object.assign(state, {
        finding: first ? Number(first.dataset.finding) : null,
        run: Number(first?.dataset.run) || state.run,
      });
    }
    reading.show();
  };
  onClick('[data-finding]', (row, { target }) => {
    const finding = Number(row.dataset.finding);
    if (target instanceof Element && target.matches('[data-reject]')) edits.toggleRejection(finding);
    else goTo({ finding, candidate: null }, row);
  });
  onClick('[data-candidate]', async (row, { target }) => {
    if (target instanceof Element && target.matches('[data-accept]')) {
      const finding = await edits.accept(row.dataset.candidate);
      if (finding) goTo({ finding, candidate: null }, row);
    } else goTo({ finding: null, candidate: Number(row.dataset.candidate) }, row);
  });
  onClick('#reject', () => edits.toggleRejection(state.finding));
  onClick('[data-mend]', button => edits.mend(state.finding, { action: button.dataset.mend }));
  followControls(reading);
  Object.assign(heldKeys, viewingKeys(reading), { Escape: () => tools.take('look') });
  addEventListener('keydown', ({ key, target, repeat }) => {
    if (key === 'Enter' && !repeat && (target === reading.main.canvas || target === document.body))
      tools.applyAtCrosshair();
  });
  onClick('[data-tool]', () => reading.main.canvas.focus({ preventScroll: true }));
  document.addEventListener('refreshed', keepChoiceValid);
  keepChoiceValid();
}

/**
 * Every other key presses the button that names it.
 * @param {KeyboardEvent} event
 */
function onKey(event) {
  const { target, ctrlKey, metaKey, altKey, shiftKey, repeat } = event;
  const arrow = event.key.startsWith('Arrow');
  if (!(target instanceof Element) || altKey || target.matches('input:not([type=range])')) return;
  if (arrow && (target.matches('input, select') || scrollY > innerHeight / 2)) return;
  const plain = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const key = `${ctrlKey || metaKey ? 'Control+' : ''}${arrow && shiftKey ? 'Shift+' : ''}${plain}`;
  const button = all('[aria-keyshortcuts]').find(
    each => !each.hidden && each.ariaKeyShortcuts?.split(' ').includes(key),
  );
  if (!Object.hasOwn(heldKeys, key) && !button) return;
  event.preventDefault();
  if (!button) heldKeys[key]();
  else if (!repeat) button.click();
}

if (document.getElementById('slices')) followReading(new Reading());
followReview();
addEventListener('keydown', onKey);
onSubmit('#choice', edits.chooseAnew);
onClick('#undo', edits.undo);
onClick('[data-segmentation]', button => edits.useSegmentation(button.dataset.segmentation));
onClick('[data-bring-back]', async button => {
  if ((await edits.bringBack(button.dataset.bringBack)) && location.search) leaveFor(location.pathname);
});
// It stays if what was just asked for has failed, so that the reader sees why.
onClick('#next', async (link, event) => {
  event.preventDefault();
  if (await settled()) leaveFor(link.getAttribute('href') ?? '/');
});
onClick('#delete', button => {
  if (
    !confirm(
      `Delete ${button.dataset.study} from the node, with all its results, corrections and reviews? This cannot be undone.`,
    )
  )
    return;
  call(
    () => ({ url: edits.standing().api ?? '', method: 'DELETE' }),
    () => {
      leaveFor('/');
      return 'Deleted.';
    },
  );
});
document.addEventListener('toggle', showCubes, true);
