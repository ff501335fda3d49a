// What all pages share: buttons that call the API, and uploads.
import { call, say } from './calls.js';
import { onClick, onSubmit } from './dom.js';

onClick('[data-post]', ({ dataset: { post = '', method = 'POST', body, busy, done = '', none } }) => {
  if (busy) say(busy);
  call(
    () => ({ url: post, method, json: body && JSON.parse(body) }),
    answer => (none && answer.studies === 0 ? none : done),
  );
});

onClick('#reanalyse', async ({ dataset: { query } }) => {
  say('Counting…');
  const estimate = await call(
    () => ({ url: `/api/reanalysis/estimate?${query}`, method: 'GET' }),
    () => '',
  );
  if (estimate && confirm(`${estimate.sentence} Go on?`))
    call(
      () => ({ url: `/api/reanalysis?${query}`, method: 'POST' }),
      () => 'Analysing again, behind new studies.',
    );
});

onSubmit('#upload', async (fields, form) => {
  const zip = fields.get('file');
  if (!(zip instanceof File)) return;
  say('Uploading…');
  const upload = await call(
    () => ({ url: '/api/uploads', method: 'POST', zip }),
    ({ stored }) => `${stored} instances stored.`,
  );
  if (!upload) return;
  form.reset();
  const { stored, failures } = upload;
  if (failures.length) say(`${stored} instances stored. ${failures.length} were not: ${failures[0]}.`, true);
});
