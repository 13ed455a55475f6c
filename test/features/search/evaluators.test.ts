import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { find } from '../../../shared/features/search/engine/find.ts';
import { comparableTarget, orderingsOf } from '../../../shared/features/search/names.ts';
import { Viewer } from '../../../shared/model/access/viewer.ts';
import { SYSTEM } from '../../../shared/model/files/caller.ts';
import { matches } from '../../../shared/model/filter/evaluate.ts';
import { parseFilter } from '../../../shared/model/filter/parse.ts';
import { parseText } from '../../../shared/model/filter/text.ts';
import { filterContextOf } from '../../../shared/model/flags/filter-context.ts';
import { flagsOf } from '../../../shared/model/flags/flags.ts';
import { configOf, DATES, FILES, LIVING, NUMBERS, PLACES, TEXTS, useIndex } from './world.ts';

const world = useIndex();
const config = configOf();
const admin = new Viewer(config, SYSTEM);
const ann = new Viewer(config, { type: 'user', key: 'ann' });
const NOW = Date.parse('2026-03-01T03:00:00Z');
const idsWhere = (holds) =>
  LIVING.filter(holds)
    .map(({ id }) => id)
    .sort();

const pick = (...values) => fc.constantFrom(...values);
const keyed = (key, value) => fc.tuple(key, value).map(([name, input]) => ({ [name]: input }));
const presence = keyed(pick('_null', '_nnull'), fc.boolean());
const equality = (value) =>
  fc.oneof(
    presence,
    keyed(pick('_eq', '_neq'), value),
    keyed(pick('_in', '_nin'), fc.array(value, { maxLength: 3 })),
  );
const order = (value) =>
  fc.oneof(
    equality(value),
    keyed(pick('_lt', '_lte', '_gt', '_gte'), value),
    keyed(pick('_between', '_nbetween'), fc.tuple(value, value)),
  );
const TEXT_OPERATORS = [
  '_contains',
  '_ncontains',
  '_icontains',
  '_starts_with',
  '_nstarts_with',
  '_ends_with',
  '_nends_with',
];
const onText = fc.oneof(
  order(pick(...TEXTS, 'All done', 'pdf', '$CURRENT_USER')),
  keyed(pick(...TEXT_OPERATORS), pick(...TEXTS, 'a', 'Ä', 'ä', '%', '')),
  keyed(pick('_glob'), pick('*', 'a/**', '**/*.{pdf,txt}', '[A-C]c?e', '?rger')),
);
const onNumber = order(pick(...NUMBERS));
const onMoney = fc.oneof(onNumber, order(pick(...NUMBERS).map((amount) => ({ amount, currency: 'eur' }))));
const onDate = order(pick(...DATES, '$TODAY', '$NOW', '$TODAY(+1 day)', '$NOW(-4 hours)'));
const circle = fc
  .tuple(pick(...PLACES), pick(0.001, 30, 17_000))
  .map(([place, km]) => ({ _near: { ...place, km } }));
const quantified = (inner) => keyed(pick('_some', '_all'), inner);
const onPart = fc.oneof(
  keyed(pick('item'), onText),
  keyed(pick('net'), onNumber),
  keyed(pick('price'), onMoney),
);
const joined = (leaf) =>
  fc.letrec((tie) => ({
    filter: fc.oneof(
      { maxDepth: 2 },
      leaf,
      keyed(pick('_and', '_or'), fc.array(tie('filter'), { maxLength: 3 })),
      keyed(pick('_not'), tie('filter')),
    ),
  })).filter;

const filters = joined(
  fc.oneof(
    keyed(
      pick('vendor', 'note', 'tags', 'status', 'owner', 'lines.item', '$path', '$name', '$extension'),
      onText,
    ),
    keyed(pick("$attributes.a/b'~", '$attributes.Vendor', '$contentType', 'fees.currency'), onText),
    keyed(pick('amount', '$size', 'lines.net', 'place.lat'), onNumber),
    keyed(pick('total', 'fees', 'lines.price'), onMoney),
    keyed(pick('due', '$modifiedAt'), onDate),
    keyed(pick('paid'), equality(fc.boolean())),
    keyed(pick('place'), fc.oneof(circle, presence)),
    keyed(pick('tags'), quantified(joined(onText))),
    keyed(pick('fees'), quantified(onMoney)),
    keyed(pick('lines'), fc.oneof(onPart, quantified(joined(onPart)))),
  ),
);

test('SQL and memory agree on every filter, hostile text included', async () => {
  let telling = 0;
  const agree = fc.asyncProperty(filters, async (filter) => {
    const condition = parseFilter(filter, filterContextOf(ann, NOW));
    const expected = idsWhere((file) => matches(condition, file));
    for (const usesCodes of [false, true]) {
      world.index.usesCodes = usesCodes;
      expect(await world.idsOf(condition)).toEqual(expected);
    }
    if (expected.length > 0 && expected.length < LIVING.length) telling++;
  });
  await fc.assert(agree, { seed: 1, numRuns: 300 });
  expect(telling).toBeGreaterThan(120);
});

test('they agree on text too', async () => {
  for (const text of [...TEXTS, 'all', 'vendor:acme', 'lines:"acme ltd"', '-arger pdf', 'amount:0..1', '%']) {
    const condition = parseText(text, filterContextOf(ann, NOW));
    expect(await world.idsOf(condition), text).toEqual(idsWhere((file) => matches(condition, file)));
  }
});

test.each([
  ['an admin', admin],
  ['a user who is denied a field and a folder', ann],
])('$flagged and $flags find what %s is shown', async (_who, viewer) => {
  const readable = new Set(LIVING.filter((file) => viewer.has('read', file)).map(({ id }) => id));
  const broken = new Set([...FILES.map(({ id }) => id), 'f400'].filter((id) => !readable.has(id)));
  const found = (filter) => world.idsOf(parseFilter(filter, filterContextOf(viewer)));
  const codesOf = (file) => flagsOf(viewer, file, broken).map(({ code }) => code);

  expect(await found({ $flagged: { _eq: true } })).toEqual(idsWhere((file) => codesOf(file).length > 0));
  const unflagged = idsWhere((file) => codesOf(file).length === 0);
  expect(unflagged.length).toBeGreaterThan(40);
  expect(await found({ $flagged: { _eq: false } })).toEqual(unflagged);

  const codes = new Set(LIVING.flatMap(codesOf));
  expect(codes.size).toBe(7);
  // Where several entries of a field are amiss, a file shows only the first one's code.
  const hasOneEntryEach = (file) => Object.values(file.fields).every((value) => [value].flat().length === 1);
  const comparable = new Set(idsWhere(hasOneEntryEach));
  for (const code of codes) {
    const ids = await found({ $flags: { _eq: code } });
    const expected = idsWhere((file) => codesOf(file).includes(code));
    expect(ids, code).toEqual(expect.arrayContaining(expected));
    expect(
      ids.filter((id) => comparable.has(id)),
      code,
    ).toEqual(expected.filter((id) => comparable.has(id)));
  }
});

test('under any sort, pages neither repeat nor skip', async () => {
  const names = [
    'vendor',
    'tags',
    'amount',
    'fees',
    'paid',
    'due',
    'place',
    'lines',
    'lines.net',
    '$size',
    '$flagged',
  ];
  const sorts = fc.array(pick(...names, ...names.map((name) => `-${name}`)), { minLength: 1, maxLength: 2 });
  const paged = fc.asyncProperty(sorts, async (sort) => {
    const query = {
      where: parseFilter({}, filterContextOf(admin)),
      sort: orderingsOf(admin, sort),
      facets: [],
      fresh: [],
    };
    const ids = [];
    let after;
    do {
      const page = await find(world.index, { ...query, limit: 97, after });
      ids.push(...page.files.map(({ id }) => id));
      after = page.next;
    } while (after);
    const whole = await find(world.index, { ...query, limit: 1000 });
    expect(whole.files).toHaveLength(LIVING.length);
    expect(ids).toEqual(whole.files.map(({ id }) => id));
  });
  await fc.assert(paged, { seed: 2, numRuns: 8 });
});

test('a file comes out as it went in, and values that arrive after a column was typed are found and counted', async () => {
  const at = '2026-01-01T00:00:00.000Z';
  const origins = {
    vendor: { source: 'extraction', by: null, at, confidence: 0.5 },
    tags: {
      source: 'user',
      by: 'ann',
      at,
      entries: [
        { by: 'bob', at },
        { by: 'ann', at },
      ],
    },
  };
  const vendor = comparableTarget(admin, 'vendor').column;
  // The second is too long for a code, so that the column has to do without.
  for (const [turn, text] of ['0 first', 'long '.repeat(100)].entries()) {
    const { deletedAt: _deletedAt, ...earlier } = LIVING[0];
    const file = {
      ...earlier,
      version: 2 + turn,
      etag: 'e',
      fields: { vendor: text, tags: ['a', 'b'] },
      origins,
    };
    await world.index.upsert([file, LIVING[0]]);
    const where = parseFilter({ vendor: { _starts_with: text.slice(0, 4) } }, filterContextOf(admin));
    const found = await find(world.index, { where, sort: [], facets: [vendor], limit: 5, fresh: [] });
    expect([found.files, found.facets]).toEqual([[file], [[{ value: text, count: 1 }]]]);
  }
  await world.index.upsert([{ ...LIVING[0], version: 4, ignored: true }]);
  expect(await world.idsOf(parseFilter({}, filterContextOf(admin)))).not.toContain(LIVING[0].id);
});
