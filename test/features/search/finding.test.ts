import { beforeAll, describe, expect, test } from 'vitest';
import { segmentsKey, writeSegment } from '../../../shared/features/search/word-index.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const query = (body, api = system.api) => api.search.query({ body: { textMode: 'broad', ...body } });
const names = async (body, api) => (await query(body, api)).items.map(({ name }) => name);
const marked = ({ where, text, ranges }) => [where, ...ranges.map((range) => text.slice(...range))];
const NFD = 'Gru\u0308n';
let ann;

async function addDocument(path, text, values) {
  await system.putObject(path, text);
  await system.settle();
  const file = await system.lookup(path);
  return values ? system.change(file, { set: values }) : file;
}

beforeAll(async () => {
  await system.defineSchema([
    { key: 'vendor', type: 'string' },
    { key: 'number', type: 'string' },
    { key: 'amount', type: 'number' },
    { key: 'due', type: 'date' },
    { key: 'stage', type: 'select', options: ['new', { key: 'checked', label: 'Geprüft' }, 'archived'] },
    { key: 'secret', type: 'string', permissions: [] },
  ]);
  ann = await system.addUser('ann', { grants: { 'open/': 'read' } });
  const files = {
    'open/Stromrechnung.txt': {
      vendor: 'Coolblue',
      number: 'RE-2025-00417',
      amount: 1234.5,
      due: '2026-03-31',
    },
    'open/QuarterlyReportFinal.txt': { vendor: NFD, stage: 'checked' },
    'open/Müller.txt': { vendor: NFD.normalize(), secret: 'heron zeppelin' },
    'open/Soeren Aagaard.txt': {},
    [`open/${NFD}kohl.txt`]: {},
    'open/パスワード.txt': {},
    'open/バス停.txt': {},
    'open/Электросчётчик.txt': {},
    'open/전기요금청구서.txt': {},
    'open/काम.txt': {},
    'open/a.txt': { vendor: 'Heron Ltd' },
    'open/z heron.txt': {},
    'closed/Walrus.txt': {},
    'order/Zoo': { stage: 'new' },
    'order/scan 10': { stage: 'archived' },
    'order/scan 2': { stage: 'checked' },
    'order/Übersicht': {},
  };
  for (const [path, values] of Object.entries(files)) await system.addFile(path, values);
  await system.api.system.updateSettings({ body: { readAllText: true } });
  const filler = 'Goods and services as agreed. '.repeat(20);
  await addDocument(
    'open/0 letter.txt',
    `${filler}\nA heron at the Hafenstraße, for Jørgen: 9.876,50 €. ${filler}`,
  );
  await addDocument('open/ja.txt', 'バナナのスープ');
  await addDocument('open/ja2.txt', '次のバスで');
  await system.settle();
});

describe.each(['from the feed', 'from a snapshot'])('%s', (source) => {
  beforeAll(async () => {
    if (source === 'from a snapshot') await system.api.search.rebuild({ wait: 25 });
  });

  test.each([
    ['rechnung', 'Stromrechnung.txt', ['$name', 'rechnung']],
    ['report', 'QuarterlyReportFinal.txt', ['$name', 'Report']],
    ['Strom-Rechnung', 'Stromrechnung.txt', ['$name', 'Stromrechnung']],
    ['счетчик', 'Электросчётчик.txt', ['$name', 'счётчик']],
    ['요금', '전기요금청구서.txt', ['$name', '요금']],
    ['417', 'Stromrechnung.txt', ['number', '417']],
    ['RE-2025-417', 'Stromrechnung.txt', ['number', 'RE-2025-00417']],
    ['1234.50', 'Stromrechnung.txt', ['amount', '1234.5']],
    ['1.234,50', 'Stromrechnung.txt', ['amount', '1234.5']],
    ['31.03.2026', 'Stromrechnung.txt', ['due', '2026-03-31']],
    ['mueller', 'Müller.txt', ['$name', 'Müller']],
    ['muller', 'Müller.txt', ['$name', 'Müller']],
    ['Søren', 'Soeren Aagaard.txt', ['$name', 'Soeren']],
    ['geprueft report', 'QuarterlyReportFinal.txt', ['$name', 'Report'], ['stage', 'Geprüft']],
    ['vendor:blue', 'Stromrechnung.txt', ['vendor', 'blue']],
    ['strasse', '0 letter.txt', ['$content', 'straße']],
    ['joergen', '0 letter.txt', ['$content', 'Jørgen']],
    ['9876.5', '0 letter.txt', ['$content', '9.876,50']],
  ])('%s finds %s, and shows where', async (text, name, ...places) => {
    const { items, highlights, correctedText } = await query({ text, highlights: true });
    expect([items.map((item) => item.name), correctedText]).toEqual([[name], undefined]);
    expect(highlights[items[0].id].map(marked)).toEqual(places);
  });

  test('the default mode finds only the beginnings of words, and no text of a document', async () => {
    for (const text of ['rechnung', '417', 'mueller', 'hafenstrasse', 'coolbleu'])
      expect(await names({ text, textMode: undefined }), text).toEqual([]);
  });

  test.each(['words', 'broad'])('marks that make another word count, in the mode %s', async (textMode) => {
    expect(await names({ text: 'バス -ja', textMode })).toEqual(['バス停.txt']);
    expect(await names({ text: 'content:バス', textMode })).toEqual(['ja2.txt']);
    expect(await names({ text: 'कम', textMode })).toEqual([]);
    expect(await names({ text: 'काम', textMode })).toEqual(['काम.txt']);
  });

  test.each([NFD, NFD.normalize()])('text is the same in either Unicode form', async (typed) => {
    const plain = (body) => names({ ...body, textMode: undefined });
    expect(await plain({ text: `name:${typed}` })).toEqual([`${NFD}kohl.txt`]);
    expect(await plain({ filter: { $path: { _icontains: typed } } })).toEqual([`${NFD}kohl.txt`]);
    for (const operator of ['_eq', '_icontains', '_starts_with'])
      expect(await plain({ filter: { vendor: { [operator]: typed } } })).toHaveLength(2);
    const { facets } = await query({ text: `vendor:${typed}`, facets: ['vendor'] });
    expect(facets.vendor).toEqual([{ value: NFD.normalize(), count: 2 }]);
  });

  test('a name ranks above a value, and a value above the text, page after page', async () => {
    const body = { text: 'heron', textMode: 'broad', sort: ['$relevance'], limit: 1 };
    const ranked = (await system.searchAll(body, ann)).map(({ name }) => name);
    expect(ranked).toEqual(['z heron.txt', 'a.txt', '0 letter.txt']);
  });

  test('natural order ignores case and accents, and follows numbers and options', async () => {
    const sorted = async (sort, collation) =>
      (await system.searchAll({ folder: 'order/', sort: [sort], collation, limit: 1 })).map(
        ({ name }) => name,
      );
    expect(await sorted('$name')).toEqual(['Zoo', 'scan 10', 'scan 2', 'Übersicht']);
    expect(await sorted('$name', 'natural')).toEqual(['scan 2', 'scan 10', 'Übersicht', 'Zoo']);
    expect(await sorted('stage', 'natural')).toEqual(['Zoo', 'scan 2', 'scan 10', 'Übersicht']);
    expect(await sorted('-stage', 'natural')).toEqual(['scan 10', 'scan 2', 'Zoo', 'Übersicht']);
  });

  test.each([
    ['coolbleu', 'coolblue', 'Stromrechnung.txt'],
    ['txt colblue amount:>5', 'txt coolblue amount:>5', 'Stromrechnung.txt'],
    ['rechnnug', 'rechnung', 'Stromrechnung.txt'],
    ['servises', 'services', '0 letter.txt'],
  ])('%s finds nothing, so %s is searched for', async (text, correctedText, name) => {
    expect(await query({ text })).toMatchObject({ correctedText, items: [{ name }] });
    expect(await names({ text, correct: false })).toEqual([]);
  });

  test('a hidden field or a closed file moves no rank, highlight or spelling', async () => {
    expect((await query({ text: 'zepelin' })).correctedText).toBe('zeppelin');
    expect((await query({ text: 'walruss' })).correctedText).toBe('walrus');
    for (const text of ['zepelin', 'walruss'])
      expect(await query({ text }, ann)).toEqual({ items: [], total: 0, nextCursor: null, facets: {} });
    const { items, highlights } = await query({ text: 'müller -nothing', highlights: true }, ann);
    expect(highlights[items[0].id].map(marked)).toEqual([['$name', 'Müller']]);
  });
});

test('a long text is cut to the passage around the word', async () => {
  const { items, highlights } = await query({ text: 'hafen', highlights: true });
  const [{ text }] = highlights[items[0].id];
  expect(text).toMatch(/^….{0,30}A heron at the Hafenstraße.{100,180}…$/);
});

test('a bulk edit is as broad as the search, and never corrects', async () => {
  const edit = (text) =>
    system.api.bulk.edit({ body: { text, textMode: 'broad', set: { number: 'x' }, dryRun: true }, wait: 25 });
  expect([(await edit('blue')).result.matched, (await edit('coolbleu')).result.matched]).toEqual([1, 0]);
});

test('a view keeps its mode and its order', async () => {
  const body = { name: 'V', text: 'blue', textMode: 'broad', sort: ['$relevance'], collation: 'natural' };
  expect(await system.api.views.put({ params: { key: 'v' }, body })).toMatchObject({ ...body, notices: [] });
});

test('words that the first release kept without their marks are still found', async () => {
  const { id, version } = await system.lookup('open/Müller.txt');
  const services = system.services('extract');
  const segment = await writeSegment(services, [{ id, version, words: ' カ ラ ス कतब ' }]);
  await services.state.update(segmentsKey, (segments = []) => [...segments, segment]);
  for (const text of ['content:ガラス', 'content:किताब'])
    expect(await names({ text })).toEqual(['Müller.txt']);
});
