import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { aggregate } from '../../../shared/features/search/engine/aggregate.ts';
import { find } from '../../../shared/features/search/engine/find.ts';
import { comparableTarget, orderingsOf } from '../../../shared/features/search/names.ts';
import { Viewer } from '../../../shared/model/access/viewer.ts';
import { SYSTEM } from '../../../shared/model/files/caller.ts';
import { and, mapLeaves, or } from '../../../shared/model/filter/condition.ts';
import { entriesIn, entryPasses, matches } from '../../../shared/model/filter/evaluate.ts';
import { naturalKey } from '../../../shared/model/filter/natural-order.ts';
import { parseFilter } from '../../../shared/model/filter/parse.ts';
import { parseText } from '../../../shared/model/filter/text.ts';
import { asTestOfWords } from '../../../shared/model/filter/word-patterns.ts';
import { filterContextOf } from '../../../shared/model/flags/filter-context.ts';
import { flagsOf } from '../../../shared/model/flags/flags.ts';
import { compareText } from '../../../shared/util/text.ts';
import { DOCUMENTS, STORES, useStore } from './stores.ts';
import { configOf, DATES, FILES, LIVING, NUMBERS, PLACES, TEXTS } from './world.ts';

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
  keyed(pick('_glob'), pick('*', 'a/**', '**/*.{pdf,txt}', '[A-C]c?e', '?rger', 'a\\_*', 'Acm{e,x}')),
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

/** What the in-memory evaluator cannot know is worked out from the words of the documents. */
function holdsFor(condition, file) {
  const words = DOCUMENTS.find(({ id }) => id === file.id)?.words ?? '';
  const known = (leaf) => (entryPasses(asTestOfWords(leaf.word), words) ? and() : or());
  return matches(
    mapLeaves(condition, (leaf) => (leaf.op === 'inContent' ? known(leaf) : leaf)),
    file,
  );
}

describe.each(STORES)('%s', (_name, open) => {
  const world = useStore(open);

  test('SQL and memory agree on every filter, hostile text included', async () => {
    let telling = 0;
    const agree = fc.asyncProperty(filters, async (filter) => {
      const condition = parseFilter(filter, filterContextOf(ann, NOW));
      const expected = idsWhere((file) => matches(condition, file));
      expect(await world.idsOf(condition)).toEqual(expected);
      if (expected.length > 0 && expected.length < LIVING.length) telling++;
    });
    await fc.assert(agree, { seed: 1, numRuns: 300 });
    expect(telling).toBeGreaterThan(120);
  });

  test.each(['words', 'broad'])('they agree on text, in the mode %s', async (mode) => {
    const inFields = ['vendor:acme', 'lines:"acme ltd"', 'amount:0..1', 'name:ärger', 'path:b/c', 'tags:cme'];
    const inContent = ['content:acme', 'content:"scan 2"', 'content:バス', '-content:outdated', '1234.5'];
    const texts = [
      ...TEXTS,
      ...inFields,
      ...inContent,
      'all',
      '-arger pdf',
      '%',
      '7',
      'ller',
      '12.50',
      'a b c x',
    ];
    let telling = 0;
    for (const text of texts) {
      const condition = parseText(text, filterContextOf(ann, NOW), mode);
      const expected = idsWhere((file) => holdsFor(condition, file));
      expect(await world.idsOf(condition), text).toEqual(expected);
      if (expected.length > 0) telling++;
    }
    expect(telling).toBeGreaterThan(35);
  });

  test.each(['vendor', 'note', 'tags', 'lines.item', '$name', '$path'])(
    'they sort and count %s alike',
    async (name) => {
      const { column } = comparableTarget(admin, name);
      const sort = orderingsOf(admin, { sort: [name], collation: 'natural' });
      const found = await find(world.store, { where: and(), sort, facets: [column], limit: 1000, fresh: [] });
      const keyOf = (file) => entriesIn(column, file).map(naturalKey).sort(compareText)[0] ?? null;
      const keys = LIVING.map(keyOf);
      const ordered = [
        ...keys.filter((key) => key !== null).sort(compareText),
        ...keys.filter((key) => key === null),
      ];
      expect(found.files.map(keyOf)).toEqual(ordered);

      const bucketsOf = (file) => new Set(entriesIn(column, file).map((text) => text.normalize()));
      const counted = Map.groupBy(
        LIVING.flatMap((file) => (bucketsOf(file).size ? [...bucketsOf(file)] : null)),
        (value) => value,
      );
      expect(new Map(found.facets[0].map(({ value, count }) => [value, count]))).toEqual(
        new Map([...counted].map(([value, all]) => [value, all.length])),
      );
    },
  );

  test('they add up alike, by the month in a zone', async () => {
    const [amount, group] = ['$size', '$modifiedAt'].map((name) => comparableTarget(admin, name).column);
    for (const timeZone of ['America/New_York', '-05:00']) {
      const { items } = await aggregate(world.store, { where: and(), amount, group, timeZone, fresh: [] });
      const months = Map.groupBy(LIVING, ({ modifiedAt }) =>
        modifiedAt < '2026-03-01T05' ? '2026-02' : '2026-03',
      );
      expect(new Map(items.map(({ value, count, sum }) => [value, [count, sum]]))).toEqual(
        new Map(
          [...months].map(([month, files]) => [
            month,
            [files.length, files.reduce((sum, { size }) => sum + size, 0)],
          ]),
        ),
      );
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
    const hasOneEntryEach = (file) =>
      Object.values(file.fields).every((value) => [value].flat().length === 1);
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
    const sorts = fc.array(pick(...names, ...names.map((name) => `-${name}`)), {
      minLength: 1,
      maxLength: 2,
    });
    const paged = fc.asyncProperty(sorts, pick('binary', 'natural'), async (sort, collation) => {
      const query = {
        where: parseFilter({}, filterContextOf(admin)),
        sort: orderingsOf(admin, { sort, collation }),
        facets: [],
        fresh: [],
      };
      const ids = [];
      let after;
      do {
        const page = await find(world.store, { ...query, limit: 97, after });
        ids.push(...page.files.map(({ id }) => id));
        after = page.next;
      } while (after);
      const whole = await find(world.store, { ...query, limit: 1000 });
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
        version: 3 + turn,
        etag: 'e',
        fields: { vendor: text, tags: ['a', 'b'] },
        origins,
      };
      await world.store.upsert([file, LIVING[0]]);
      const where = parseFilter({ vendor: { _starts_with: text.slice(0, 4) } }, filterContextOf(admin));
      const found = await find(world.store, { where, sort: [], facets: [vendor], limit: 5, fresh: [] });
      expect([found.files, found.facets]).toEqual([[file], [[{ value: text, count: 1 }]]]);
    }
    await world.store.upsert([{ ...LIVING[0], version: 5, ignored: true }]);
    expect(await world.idsOf(parseFilter({}, filterContextOf(admin)))).not.toContain(LIVING[0].id);
  });
});
