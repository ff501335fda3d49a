// A patient's page: her thresholds of functional tumour volume.
import { call } from './calls.js';
import { onSubmit } from './dom.js';

onSubmit('#thresholds', async (fields, form) => {
  const thresholds = Object.fromEntries(
    [...fields].filter(([, value]) => value !== '').map(([name, value]) => [name, Number(value)]),
  );
  await call(
    () => ({ url: `${form.dataset.api}/ftv`, method: 'PUT', json: { thresholds } }),
    () => 'All her visits are measured again.',
  );
});
