import { beforeAll, expect, test } from 'vitest';
import { invoicePdf } from '../features/extraction/documents.ts';
import { useTerminal } from '../support/cli.ts';
import { useSystem } from '../support/system.ts';

const [source, restored] = [useSystem(), useSystem()];
const terminal = useTerminal();

const pathsFor = async (system, text) => (await system.searchAll({ text })).map(({ path }) => path);
const suggested = async (system) =>
  (await system.api.extraction.listSuggested()).items.map(({ file, suggestions }) => [
    file.path,
    suggestions,
  ]);

beforeAll(async () => {
  const extract = { total: 'invoice.total', code: 'learned' };
  await source.defineSchema(
    [
      { key: 'total', type: 'money' },
      { key: 'code', type: 'string' },
    ],
    [{ key: 'all', match: {}, fields: ['total', 'code'], extract, threshold: 0.99 }],
  );
  const objects = {
    'open.pdf': await invoicePdf(),
    'rejected.pdf': await invoicePdf(),
    'long.txt': `lanternfish ${'Größe '.repeat(150_000)}`,
    'other.txt': 'lanternfish',
  };
  for (const [path, content] of Object.entries(objects)) {
    await source.putObject(path, content);
    await restored.putObject(path, path === 'other.txt' ? 'not the same object' : content);
  }
  await Promise.all([source.settle(), restored.settle()]);
  const { id } = await source.lookup('rejected.pdf');
  await source.api.extraction.reject({ params: { id, field: 'total' } });
  await source.change({ id }, { set: { code: 'A-1001' } });
  await source.settle();

  await terminal.json(source, 'backup', 'all.jsonl.gz');
  await terminal.json(restored, 'restore', 'all.jsonl.gz');
  await restored.settle();
});

test('search by content comes back, but not for an object that differs', async () => {
  expect(await pathsFor(restored, 'content:invoice')).toEqual(['open.pdf', 'rejected.pdf']);
  expect(await pathsFor(source, 'content:lanternfish')).toEqual(['long.txt', 'other.txt']);
  expect(await pathsFor(restored, 'content:lanternfish')).toEqual(['long.txt']);
});

test('what was learned comes back, and so do the lists for review', async () => {
  const stateOf = async ({ api }) => [
    (await api.review.listLearned()).items,
    ...(
      await Promise.all(['doubtful', 'unconfirmed'].map((show) => api.review.list({ query: { show } })))
    ).map(({ items }) => items.map(({ path }) => path).filter((path) => path.endsWith('.pdf'))),
  ];
  expect((await stateOf(source)).map(({ length }) => length)).toEqual([1, expect.toBeOneOf([1, 2]), 2]);
  expect(await stateOf(restored)).toEqual(await stateOf(source));
});

test('no file gets a new version for it', async () => {
  const versions = async (system) => (await system.searchAll()).map(({ id, version }) => [id, version]);
  expect(await versions(restored)).toEqual(await versions(source));
});

test('an open suggestion can still be accepted, and a rejected one is not offered again', async () => {
  await restored.api.extraction.extract({
    params: { id: (await restored.lookup('rejected.pdf')).id },
    wait: 25,
  });
  expect(await suggested(restored)).toEqual(await suggested(source));

  const { id } = await restored.lookup('open.pdf');
  const { fields } = await restored.api.extraction.accept({ params: { id, field: 'total' } });
  expect(fields.total).toEqual({ amount: 119, currency: 'EUR' });
});
