import { Temporal } from 'temporal-polyfill';
import { beforeAll, describe, expect, test } from 'vitest';
import { countNewlyFlagged } from '../../../shared/features/search/flagged.ts';
import { viewsUsingField } from '../../../shared/features/search/views.ts';
import { liveSchema } from '../../../shared/model/schema/catalog.ts';
import { refusal } from '../../support/driver.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const ZONE = 'Pacific/Kiritimati';
const FIELDS = [
  { key: 'vendor', name: 'Supplier name', type: 'string', filterable: true },
  { key: 'status', type: 'select', filterable: true, options: ['new', { key: 'ok', label: 'Paid in full' }] },
  { key: 'amount', type: 'number', filterable: true },
  { key: 'total', type: 'money' },
  { key: 'due', type: 'date', filterable: true },
  { key: 'seen', type: 'date', precision: 'minute' },
  { key: 'tags', type: 'string', multiple: true },
  { key: 'place', type: 'location' },
  { key: 'owner', type: 'delegate' },
  {
    key: 'lines',
    type: 'record',
    multiple: true,
    fields: [
      { key: 'item', name: 'Item', type: 'string' },
      { key: 'net', name: 'Net', type: 'number' },
    ],
  },
];
const files = {};
let ann;

const query = (body, api = system.api) => api.search.query({ body });
const names = async (body, api) => (await system.searchAll(body, api)).map(({ name }) => name[0]).join('');

beforeAll(async () => {
  await system.api.system.updateSettings({ body: { timeZone: ZONE } });
  ann = await system.addUser('ann', { groups: ['staff'], grants: { '': 'write' } });
  await system.defineSchema(FIELDS);
  const values = {
    'a Übersicht_2026.pdf': {
      ...{
        vendor: 'Acme Ltd',
        status: 'ok',
        amount: 0.1,
        total: { amount: 10, currency: 'EUR' },
        due: '2026-01-31',
      },
      ...{ seen: '2026-01-31T12:00:00Z', tags: ['red', 'rare'], place: '52.52,13.40', owner: 'user:ann' },
      lines: [
        { item: 'nut', net: 5 },
        { item: 'bolt', net: 50 },
      ],
    },
    'b.txt': {
      ...{
        vendor: 'Acme Ltd',
        status: 'new',
        amount: 0.2,
        total: { amount: 20, currency: 'USD' },
        due: '2026-02-01',
      },
      ...{ seen: '2026-01-31T09:00:00Z', tags: ['red'], place: '48.14,11.58', owner: 'group:staff' },
      lines: [{ item: 'nut', net: 70 }],
    },
    'c.txt': {
      vendor: 'Cafe\u0301 Straße 東京都',
      amount: 95,
      total: { amount: 30, currency: 'EUR' },
      tags: ['rare', 'blue'],
    },
    'd.txt': { due: Temporal.Now.plainDateISO(ZONE).subtract({ days: 7 }).toString(), tags: ['red'] },
    'e.txt': undefined,
  };
  for (const [name, set] of Object.entries(values))
    files[name[0]] = await system.addFile(`docs/${name}`, set);
  await system.settle();
});

describe('filters', () => {
  test.each([
    [{ total: { _gte: 20 } }, 'bc'],
    [{ total: { _gte: { amount: 10, currency: 'eur' } } }, 'ac'],
    [{ total: { _neq: { amount: 20, currency: 'EUR' } } }, 'abcde'],
    [{ 'total.currency': { _eq: 'usd' } }, 'b'],
    [{ place: { _near: { lat: 52.4, lng: 13.06, km: 30 } } }, 'a'],
    [{ place: { _near: { lat: 52.4, lng: 13.06, km: 500 } } }, 'ab'],
    [{ tags: { _all: { _starts_with: 'r' } } }, 'abd'],
    [{ tags: { _some: { _neq: 'red' } } }, 'ac'],
    [{ 'lines.item': { _eq: 'nut' }, 'lines.net': { _gt: 10 } }, 'ab'],
    [{ lines: { _some: { item: { _eq: 'nut' }, net: { _gt: 10 } } } }, 'b'],
    [{ lines: { _all: { net: { _gte: 50 } } } }, 'b'],
    [{ due: { _eq: '$TODAY(-7 days)' } }, 'd'],
    [{ seen: { _eq: '2026-02-01' } }, 'a'],
    [{ $modifiedAt: { _between: ['$NOW(-1 hour)', '$NOW'] } }, 'abcde'],
    [{ owner: { _eq: '$CURRENT_USER' } }, 'a'],
    [{ owner: { _in: ['$CURRENT_USER', '$CURRENT_GROUPS'] } }, 'ab'],
    [{ $path: { _glob: '**/*.pdf' } }, 'a'],
    [{ $flagged: { _eq: false } }, 'abcde'],
  ])('%j finds %s', async (filter, expected) => {
    expect(await names({ filter }, ann)).toBe(expected);
  });

  const nested = (levels) => (levels === 1 ? { amount: { _gt: 1 } } : { _and: [nested(levels - 1)] });
  const many = (count) => ({
    _or: Array.from({ length: count }, (_, amount) => ({ amount: { _eq: amount } })),
  });

  test('10 levels and 100 conditions are taken', async () => {
    expect([await names({ filter: nested(10) }), await names({ filter: many(100) })]).toEqual(['c', 'c']);
  });

  test('lists of 1,000 are taken', async () => {
    const days = Array.from({ length: 1000 }, (_, at) =>
      Temporal.PlainDate.from('2026-01-31').subtract({ days: at }).toString(),
    );
    expect(
      await names({
        filter: {
          _or: [
            { seen: { _in: days } },
            { total: { _in: days.map((_day, at) => ({ amount: at, currency: 'EUR' })) } },
          ],
        },
      }),
    ).toBe('abc');
  });

  test.each([
    [nested(11), '10 levels'],
    [many(101), '100 conditions'],
    [{ lines: { _some: { nett: { _eq: 1 } } } }, 'Did you mean "net"'],
    [{ amount: { _gtt: 1 } }, 'Did you mean "_gt"'],
    [{ due: { _eq: '$TODYA' } }, 'Did you mean "$TODAY"'],
    [{ due: { _eq: '$TODAY(7 dayz)' } }, '$TODAY(-7 days)'],
    [{ due: { _eq: '$NOW(-999999 months)' } }, 'outside the years'],
    [{ amount: { _ncontains: '1' } }, '_ncontains does not apply to a number'],
    [{ place: { _near: { lat: 91, lng: 0, km: 1 } } }, 'lat from -90 to 90'],
    [{ 'x"; DROP TABLE files; --': { _eq: 1 } }, 'There is no field'],
  ])('a wrong filter is refused, case %#', async (filter, message) => {
    expect(await refusal(query({ filter }))).toMatchObject({
      status: 422,
      detail: expect.stringContaining(message),
    });
  });

  test.each([{ due: { _lt: '$TODAY' } }, { owner: { _eq: '$CURRENT_USER' } }, { $flagged: { _eq: true } }])(
    'a category cannot match on %j',
    async (match) => {
      const { detail } = await refusal(system.defineSchema(FIELDS, [{ key: 'all', match, fields: [] }]));
      expect(detail).toContain('must depend on the file alone');
    },
  );

  test('a change of the schema is counted by the files that it would newly flag', async () => {
    const services = system.services();
    const before = await services.config.latest();
    const changed = (config, key, change) => {
      const edit = config.edit();
      const schema = config.get(liveSchema);
      edit.set(liveSchema, {
        ...schema,
        fields: schema.fields.map((field) => (field.key === key ? { ...field, ...change } : field)),
      });
      return edit;
    };
    const narrow = changed(before, 'amount', { max: 1 });
    expect(await countNewlyFlagged(services, before, narrow)).toBe(1);
    expect(await countNewlyFlagged(services, narrow, changed(before, 'amount', { max: 0 }))).toBe(2);
    expect(await countNewlyFlagged(services, narrow, before)).toBe(0);
  });
});

describe('text', () => {
  test.each([
    ['UBERSICHT 2026', 'a'],
    ['acm', 'ab'],
    ['cme', ''],
    ['café strasse', 'c'],
    ['京都', 'c'],
    ['docs -acme -red', 'ce'],
    ['"paid in"', 'a'],
    ['bolt', 'a'],
    ['"ltd acme"', ''],
    ['vendor:"Acme Ltd" amount:>0.1', 'b'],
    ['SupplierName:cafe', 'c'],
    ['vendor:red', ''],
    ['status:new', 'b'],
    ['due:2026-01..2026-02 tags:rare', 'a'],
    ['place:* extension:txt', 'b'],
    ['Re: acme', 'ab'],
    ["'; --", ''],
  ])('%s finds %s', async (text, expected) => {
    expect(await names({ text })).toBe(expected);
  });

  test('a misspelt field is named', async () => {
    expect((await refusal(query({ text: 'vendr:acme' }))).detail).toContain('Did you mean "vendor"');
  });
});

describe('facets and aggregates', () => {
  test('the filterable fields and built-ins are offered, in the order of the schema', async () => {
    const { facets } = await query({ facets: true, limit: 0 });
    expect(Object.keys(facets)).toEqual([
      'vendor',
      'status',
      'amount',
      'due',
      '$share',
      '$extension',
      '$size',
      '$contentType',
      '$modifiedAt',
    ]);
    expect(facets.amount).toEqual([
      { value: 0, from: 0, to: 10, count: 2 },
      { value: 90, from: 90, to: 100, count: 1 },
      { value: null, count: 2 },
    ]);
  });

  test("instants are counted by the month of the workspace's zone", async () => {
    const { facets, total } = await query({ facets: ['$flagged', 'seen'], limit: 0 });
    expect([total, facets]).toEqual([
      5,
      {
        seen: [
          { value: '2026-01', count: 1 },
          { value: '2026-02', count: 1 },
          { value: null, count: 3 },
        ],
        $flagged: [{ value: false, count: 5 }],
      },
    ]);
  });

  const groups = async (body) => (await system.api.search.aggregate({ body })).items;

  test('sums are exact, and currencies are never mixed', async () => {
    expect((await groups({ field: 'amount', groupBy: 'vendor' }))[0]).toEqual({
      value: 'Acme Ltd',
      count: 2,
      sum: 0.3,
      min: 0.1,
      max: 0.2,
      average: 0.15,
    });
    expect(await groups({ field: 'total', filter: { total: { _nnull: true } } })).toMatchObject([
      { currency: 'EUR', sum: 40 },
      { currency: 'USD', sum: 20 },
    ]);
    expect(await groups({ field: 'amount', text: 'nowhere' })).toMatchObject([{ count: 0, sum: null }]);
  });

  test("a file counts under each of its entries, and a record's parts stay with their row", async () => {
    expect(await groups({ field: 'amount', groupBy: 'tags' })).toMatchObject([
      { value: 'red', count: 3, sum: 0.3 },
      { value: 'rare', count: 2, sum: 95.1 },
      { value: 'blue', count: 1, sum: 95 },
      { value: null, count: 1, sum: null },
    ]);
    expect(await groups({ field: 'lines.net', groupBy: 'lines.item', text: 'acme' })).toMatchObject([
      { value: 'nut', count: 2, sum: 75 },
      { value: 'bolt', count: 1, sum: 50 },
    ]);
  });
});

test('similar files are ranked by shared values, rare ones first, and then by shared fields', async () => {
  const similar = ({ id }) =>
    system.everyPage((cursor) => system.api.search.similar({ params: { id }, query: { limit: 1, cursor } }));
  const ranked = async (file) => (await similar(file)).map(({ name }) => name[0]).join('');
  expect([await ranked(files.a), await ranked(files.c), await ranked(files.e)]).toEqual(['bcd', 'abd', '']);
});

describe('the table view', () => {
  const rows = async (body) => {
    const all = await system.everyPage((cursor) =>
      system.api.search.table({ body: { ...body, limit: 1, cursor } }),
    );
    expect(await system.api.search.table({ body })).toMatchObject({ items: all, total: all.length });
    return all.map(({ path, values }) => [path[5], ...Object.values(values)].join(' '));
  };
  const table = { columns: ['status', 'lines'], rowsFrom: 'lines' };

  test("has a row for each entry, with a record's parts as columns and the other values repeated", async () => {
    expect(await rows(table)).toEqual(['a ok nut 5', 'a ok bolt 50', 'b new nut 70', 'c', 'd', 'e']);
    const { columns } = await system.api.search.table({ body: table });
    expect(columns.map(({ key }) => key)).toEqual(['status', 'lines.item', 'lines.net']);
  });

  test("sorts by a part and filters by row, keeping a file's rows together", async () => {
    expect(await rows({ ...table, sort: ['-lines.net'], text: 'acme' })).toEqual([
      'b new nut 70',
      'a ok bolt 50',
      'a ok nut 5',
    ]);
    expect(await rows({ ...table, rowFilter: { net: { _gt: 10 } }, sort: ['lines.net'] })).toEqual([
      'a ok bolt 50',
      'b new nut 70',
    ]);
    expect(
      await rows({ columns: [], rowsFrom: 'tags', rowFilter: { tags: { _neq: 'red' } }, sort: ['tags'] }),
    ).toEqual(['c blue', 'c rare', 'a rare']);
  });
});

describe('saved views', () => {
  const put = (api, key, body) => api.views.put({ params: { key }, body: { name: key, ...body } });
  const keysOf = async (api) => (await api.views.list()).items.map(({ key }) => key);

  test("a private view is its owner's alone, and a shared one is everyone's to read", async () => {
    const bob = await system.addUser('bob');
    await put(ann, 'mine', { text: 'acme' });
    await put(ann, 'ours', { shared: true, sort: ['-amount'] });
    await put(bob, 'mine', { text: 'bob' });
    expect([await keysOf(ann), await keysOf(system.api)]).toEqual([['mine', 'ours'], ['ours']]);
    expect((await ann.views.get({ params: { key: 'mine' } })).text).toBe('acme');
    expect((await refusal(put(bob, 'ours', {}))).status).toBe(403);
    expect((await refusal(bob.views.delete({ params: { key: 'ours' } }))).status).toBe(403);
    expect((await refusal(put(bob, 'bad', { columns: ['vendr'] }))).detail).toContain('"vendor"');
    await put(ann, 'ours', { shared: false });
    await bob.views.delete({ params: { key: 'mine' } });
    expect(await keysOf(bob)).toEqual([]);
  });

  test('one whose field was deleted still opens, with a notice', async () => {
    await put(ann, 'late', {
      filter: { amount: { _gt: 1 }, status: { _eq: 'new' } },
      sort: ['-amount'],
      columns: ['vendor', 'amount'],
    });
    expect(viewsUsingField(await system.services().config.latest(), 'amount')).toEqual(['ann/late']);
    await system.defineSchema(FIELDS.filter(({ key }) => key !== 'amount'));
    const { filter, sort, columns, notices } = await ann.views.get({ params: { key: 'late' } });
    expect(columns).toEqual(['vendor']);
    expect(notices.map(({ field }) => field)).toEqual(['amount', 'amount', 'amount']);
    expect(await names({ filter, sort }, ann)).toBe('b');
  });
});
