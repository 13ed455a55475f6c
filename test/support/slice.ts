import { expect } from 'vitest';

export const INVOICE_FIELDS = [
  { key: 'vendor', type: 'string', filterable: true },
  { key: 'amount', type: 'number' },
  { key: 'paid', type: 'boolean' },
  { key: 'due', type: 'date' },
  {
    key: 'status',
    type: 'select',
    filterable: true,
    options: ['new', { key: 'review', label: 'In review' }],
  },
  { key: 'tags', type: 'string', multiple: true },
];

/** The main job: upload, typed values, an automation, history, and search before and after a snapshot. */
export async function runSlice(system) {
  const { api } = system;
  await system.defineSchema(INVOICE_FIELDS);
  await api.automations.put({
    params: { key: 'flag-large' },
    body: {
      name: 'Flag large invoices',
      trigger: { type: 'event', events: ['file.fields_changed'], fields: ['amount'] },
      filter: { amount: { _gt: 1000 } },
      steps: [{ type: 'setFields', set: { status: 'review' } }],
    },
  });

  await system.putObject('invoices/large.pdf');
  await system.putObject('invoices/small.pdf');
  await system.settle();
  const [large, small] = (await api.files.list({ query: { share: 'files', folder: 'invoices/' } })).items;
  await system.change(large, { set: { vendor: 'Acme', amount: 1281.05, paid: false, due: '2026-03-31' } });
  await system.change(small, { set: { vendor: 'Acme', amount: 12 } });
  await system.settle();

  const query = { filter: { vendor: { _eq: 'Acme' } }, sort: ['-amount'], facets: ['status'] };
  const found = await api.search.query({ body: query });
  expect(found.items.map(({ path, fields }) => [path, fields])).toEqual([
    [
      'invoices/large.pdf',
      { vendor: 'Acme', amount: 1281.05, paid: false, due: '2026-03-31', status: 'review' },
    ],
    ['invoices/small.pdf', { vendor: 'Acme', amount: 12 }],
  ]);
  expect(found.items[0].origins.status).toMatchObject({ source: 'automation', by: 'flag-large' });
  expect(found.total).toBe(2);
  expect(found.facets).toMatchObject({
    status: [
      { value: 'review', count: 1 },
      { value: null, count: 1 },
    ],
  });

  expect(await system.historyOf(large)).toMatchObject([
    { version: 3, source: 'automation', by: 'flag-large', changes: { status: { from: null, to: 'review' } } },
    { version: 2, source: 'user', by: 'admin', changes: { amount: { from: null, to: 1281.05 } } },
    { version: 1, event: 'file.uploaded' },
  ]);
  expect((await api.runs.list()).items).toMatchObject([
    { automation: 'flag-large', file: large.id, status: 'succeeded' },
  ]);

  expect(await api.search.rebuild({ wait: 25 })).toMatchObject({ status: 'succeeded' });
  expect(await api.search.query({ body: query })).toEqual(found);
  await system.settle();
  expect(await api.system.status()).toEqual({ pending: 0, deadLetters: 0 });
}
