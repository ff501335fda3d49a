// The research page, and a run's page.
import { call, json, leaveFor, onSubmit, say } from './pages.js';

function start(body, message) {
  call(
    '/api/research/runs',
    json('POST', body),
    run => {
      leaveFor(`/research/runs/${run.id}`);
      return 'Started.';
    },
    message,
  );
}

for (const form of document.querySelectorAll('form[data-run]')) {
  onSubmit(form, () =>
    start(
      { command: form.dataset.run, ...Object.fromEntries(new FormData(form)) },
      form.querySelector('[role=status]'),
    ),
  );
}
onSubmit(document.getElementById('serving'), form => {
  say('Trying the model…');
  call(
    '/api/research/model',
    json('PUT', { model: form.model.value }),
    serving => `${serving.card.name} scores studies from now on.`,
  );
});
document.querySelector('[data-again]')?.addEventListener('click', event => start(event.target.dataset.again));
