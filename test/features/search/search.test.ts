import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { beforeAll, describe, expect, test } from 'vitest';
import { ATHENA_COLUMNS, ATHENA_PREFIX } from '../../../shared/features/search/athena.ts';
import { refusal } from '../../support/driver.ts';
import { INVOICE_FIELDS } from '../../support/slice.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const names = async (body) =>
  (await system.searchAll({ folder: 'in/', ...body })).map(({ name }) => name).join('');

beforeAll(async () => {
  await system.defineSchema(INVOICE_FIELDS);
  await system.addFile('in/a', {
    vendor: 'Acme',
    amount: 100,
    paid: true,
    due: '2026-01-31',
    status: 'new',
    tags: ['x', 'y'],
  });
  await system.addFile('in/b', {
    vendor: "O'Neil",
    amount: 20.5,
    paid: false,
    due: '2026-02-01',
    status: 'review',
    tags: ['y', 'y'],
  });
  await system.addFile('in/c', { vendor: 'Acme', amount: 100, status: 'review' });
  await system.addFile('in/d');
  await system.settle();
});

test.each([
  [{ amount: { _eq: 100 } }, 'ac'],
  [{ amount: { _neq: 100 } }, 'bd'],
  [{ amount: { _gt: 20.5 } }, 'ac'],
  [{ amount: { _gte: '20.5', _lt: 100 } }, 'b'],
  [{ amount: { _between: [0, 20.5] } }, 'b'],
  [{ paid: { _eq: false } }, 'b'],
  [{ paid: { _null: true } }, 'cd'],
  [{ due: { _lte: '2026-01-31' } }, 'a'],
  [{ due: { _eq: '2026-02' } }, 'b'],
  [{ status: { _in: ['in review'] } }, 'bc'],
  [{ vendor: { _eq: "O'Neil" } }, 'b'],
  [{ tags: { _eq: 'x' } }, 'a'],
  [{ tags: { _nin: ['y'] } }, 'cd'],
  [{ _or: [{ paid: { _eq: true } }, { _not: { vendor: { _nnull: true } } }] }, 'ad'],
])('%j finds %s', async (filter, expected) => {
  expect(await names({ filter })).toBe(expected);
});

test('unset values sort last either way, and pages neither repeat nor skip', async () => {
  expect(await names({ sort: ['amount', '-$name'], limit: 1 })).toBe('bcad');
  expect(await names({ sort: ['-amount', '$name'], limit: 1 })).toBe('acbd');
});

test('total and facets count all that match, not just the page', async () => {
  const { items, total, facets } = await system.api.search.query({
    body: { folder: 'in/', limit: 1, facets: ['status', 'tags'] },
  });
  expect([items.length, total]).toEqual([1, 4]);
  const counts = (buckets) => Object.fromEntries(buckets.map(({ value, count }) => [value, count]));
  expect([counts(facets.status), counts(facets.tags)]).toEqual([
    { review: 2, new: 1, null: 1 },
    { y: 2, x: 1, null: 2 },
  ]);
});

test('folders appear only when the filter names $kind', async () => {
  expect(await names({ filter: { $kind: { _eq: 'folder' } } })).toBe('in');
});

test('a wrong field, operator or operand is named', async () => {
  const { errors } = await refusal(
    system.api.search.query({
      body: { filter: { vendr: { _eq: 1 }, amount: { _gtt: 1 }, due: { _lt: '2026-13-01' } } },
    }),
  );
  expect(errors).toMatchObject([
    { field: 'vendr', detail: expect.stringContaining('"vendor"') },
    { field: 'amount', code: 'unknown_operator' },
    { field: 'due', code: 'invalid_date' },
  ]);
});

test('a batch costs one call of the search function, and a wrong search in it fails alone', async () => {
  const calls = system.intercept({ principal: 'api', service: 'lambda' }, (_call, proceed) => proceed());
  const searches = [
    { type: 'query', body: { folder: 'in/', limit: 1 } },
    { type: 'query', body: { filter: { vendr: { _eq: 1 } } } },
    { type: 'table', body: { folder: 'in/', rowsFrom: 'tags' } },
    { type: 'aggregate', body: { folder: 'in/', field: 'amount' } },
  ];
  expect((await system.api.search.batch({ body: { searches } })).answers).toMatchObject([
    { result: { total: 4, items: [{ name: 'a' }] } },
    { problem: { status: 422, errors: [{ field: 'vendr' }] } },
    { result: { total: 6 } },
    { result: { items: [{ sum: 220.5 }] } },
  ]);
  expect(calls.seen).toBe(1);
});

test('fresh shows a caller their own write before the relay has passed it on', async () => {
  const file = await system.addFile('fresh.txt');
  await system.settle();
  system.hold({ principal: 'relay', operation: 'PutItem', text: '"feed"' });
  await system.change(file, { set: { vendor: 'Fresh' } });
  const filter = { vendor: { _eq: 'Fresh' } };
  expect(await system.searchAll({ filter })).toEqual([]);
  expect(await system.searchAll({ filter, fresh: [file.id] })).toMatchObject([{ id: file.id }]);
});

describe('snapshots', () => {
  test('a cold start answers from the snapshot and the feed after it', async () => {
    const gone = await system.addFile('cold/gone');
    await system.addFile('cold/kept', { vendor: 'Before' });
    await system.settle();
    expect((await system.api.search.snapshot({ wait: 25 })).status).toBe('succeeded');
    await system.deleteObject(gone.path);
    await system.change(await system.lookup('cold/kept'), { set: { vendor: 'After' } });
    await system.hurry();
    await system.restart();
    expect(await system.searchAll({ folder: 'cold/' })).toMatchObject([
      { name: 'kept', fields: { vendor: 'After' } },
    ]);
  });

  test("Athena's copy holds the living files, in the columns that the Glue table declares", async () => {
    const file = join(system.folder, 'athena.parquet');
    await writeFile(file, await system.services().data.read(`${ATHENA_PREFIX}files.parquet`));
    const duckDb = await (await DuckDBInstance.create()).connect();
    const read = await duckDb.runAndReadAll(
      `FROM '${file}' WHERE kind = 'file' AND path LIKE 'in/%' ORDER BY path`,
    );
    const types = { string: 'VARCHAR', int: 'INTEGER', bigint: 'BIGINT' };
    expect(read.columnNames().map((name, at) => [name, String(read.columnType(at))])).toEqual(
      ATHENA_COLUMNS.map(({ name, type }) => [name, types[type]]),
    );
    expect(read.getRowObjects().map(({ fields }) => JSON.parse(fields).amount)).toEqual([
      100,
      20.5,
      100,
      undefined,
    ]);
  });

  test('a rebuild brings back what the feed never carried', async () => {
    system.intercept({ principal: 'relay', operation: 'PutItem', text: '"feed"' }, async () => ({
      status: 200,
      body: '{}',
    }));
    await system.addFile('lost');
    await system.settle();
    system.clearRules();
    const filter = { $name: { _eq: 'lost' } };
    expect(await system.searchAll({ filter })).toEqual([]);
    await system.api.search.rebuild({ wait: 25 });
    expect(await system.searchAll({ filter })).toHaveLength(1);
  });
});

test('a field is first searched after a value of it has gone out of use', async () => {
  const { fields, categories } = await system.api.schema.getDraft();
  await system.defineSchema(
    [...fields, { key: 'phase', type: 'string' }],
    [...categories, { key: 'phased', match: { $name: { _eq: 'phased.txt' } }, fields: ['phase'] }],
  );
  const file = await system.addFile('phased.txt');
  for (const phase of ['old', 'new']) {
    await system.change(file, { set: { phase } });
    await system.settle();
    await system.api.search.query();
  }
  expect(await system.searchAll({ filter: { phase: { _eq: 'new' } } })).toMatchObject([{ id: file.id }]);
});
