// The research page, and a run's page.
import { call, say } from './calls.js';
import { all, onClick, onSubmit } from './dom.js';
import { fetchOwn, leaveFor } from './live.js';
import { sortableTable } from './table.js';

/** @type {(json: unknown, place: Element | null) => Promise<unknown>} */
function start(json, place) {
  return call(
    () => ({ url: '/api/research/runs', method: 'POST', json }),
    run => {
      leaveFor(`/research/runs/${run.id}`);
      return 'Started.';
    },
    place,
  );
}

onSubmit('form[data-run]', (fields, form) =>
  start({ command: form.dataset.run, ...Object.fromEntries(fields) }, form.querySelector('[role=status]')),
);
onSubmit('#serving', fields => {
  say('Trying the model…');
  return call(
    () => ({ url: '/api/research/model', method: 'PUT', json: { model: fields.get('model') } }),
    serving => `${serving.card.name} scores studies from now on.`,
  );
});
onClick('[data-again]', button => start(JSON.parse(button.dataset.again ?? ''), null));

for (const place of all('[data-tables]')) {
  const response = await fetchOwn(place.dataset.tables ?? '');
  const answer = await response.json();
  if (response.ok) place.append(...answer.map(sortableTable));
  else say(`The tables cannot be shown: ${answer.error}.`, true, place);
}
