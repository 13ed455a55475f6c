import { beforeAll, expect, test, vi } from 'vitest';
import { ownerServices } from '../../../local/owner-services.ts';
import { appendChanges, feedHead, trimFeed } from '../../../shared/core/relay/feed.ts';
import { Database } from '../../../shared/features/search/duckdb/database.ts';
import { fetchWhole, putWhole } from '../../../shared/features/search/duckdb/stored-files.ts';
import { currentSnapshot, snapshotKey } from '../../../shared/features/search/snapshots.ts';
import { runTask } from '../../../shared/features/search/tasks.ts';
import { segmentsKey, writeSegment } from '../../../shared/features/search/word-index.ts';
import { documentWords } from '../../../shared/model/filter/document-words.ts';
import { derivedId } from '../../../shared/util/ids.ts';
import { DAY, MINUTE } from '../../../shared/util/time.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const names = async (body) => (await system.searchAll(body)).map(({ name }) => name);
const snapshot = async () => (await currentSnapshot(system.services())).value;
const fold = () => system.api.search.snapshot({ wait: 25 });
const watch = (text) =>
  system.intercept({ principal: 'search', operation: 'GetObject', text }, (_call, proceed) => proceed());

beforeAll(() => system.defineSchema([{ key: 'vendor', type: 'string' }]).then(() => undefined));

test('a reader that meets a gap in the feed loads the snapshot', async () => {
  await system.searchAll();
  for (const name of ['one', 'two', 'three']) {
    await system.addFile(`gap/${name}`);
    await system.settle();
  }
  const { result } = await system.api.search.snapshot({ wait: 25 });
  const services = system.services();
  await trimFeed(services, result.covers, Date.now() + MINUTE, Date.now() + MINUTE);
  expect(await feedHead(services)).toBe(result.covers);
  expect(await system.searchAll({ folder: 'gap/' })).toHaveLength(3);
});

test('tick folds a backlog that has lain for a day, and leaves a fresh one', async () => {
  const services = system.services();
  const covered = async (laterMs) => {
    await system.tick(laterMs);
    await system.settle();
    return (await currentSnapshot(services)).value.covers;
  };
  await system.addFile('backlog');
  await system.settle();
  expect(await covered(0)).toBeLessThan(await feedHead(services));
  expect(await covered(DAY + MINUTE)).toBe(await feedHead(services));
});

test('a searcher that was idle through a crawl loads the snapshot that covers it, and not the feed', async () => {
  const services = system.services();
  const model = await services.files.get((await system.addFile('model')).id);
  await system.settle();
  await system.searchAll();
  for (let entry = 0; entry < 30; entry++) {
    const ids = Array.from({ length: 300 }, (_, at) => derivedId(entry, at));
    await appendChanges(
      services,
      ids.map((id) => ({ ...model, id, path: `crawl/${id}` })),
    );
  }
  await fold();
  const [feed, words] = [watch('feed/'), watch('.words.')];
  expect((await system.api.search.query({ body: { folder: 'crawl/' } })).total).toBe(9000);
  expect(feed.seen).toBeLessThanOrEqual(10);
  expect(words.seen).toBe(0);
  await system.searchAll({ text: 'model' });
  expect(words.seen).toBe(1);
});

test('a new field gets a column by the next fold, which tick starts', async () => {
  const before = await snapshot();
  await system.defineSchema([
    { key: 'vendor', type: 'string' },
    { key: 'amount', type: 'number' },
  ]);
  await system.change(await system.lookup('model'), { set: { amount: 5 } });
  await system.settle();
  expect(await names({ filter: { amount: { _eq: 5 } } })).toEqual(['model']);
  await system.tick();
  await system.settle();
  expect((await snapshot()).ready.columns).not.toBe(before.ready.columns);
});

test('full segments of words go into the snapshot, and later words replace theirs', async () => {
  const { id } = await system.lookup('model');
  const addSegment = async (version, text) => {
    const services = system.services('extract');
    const segment = await writeSegment(services, [{ id, version, words: documentWords(text) }]);
    await services.state.update(segmentsKey, (segments = []) => [...segments, segment]);
  };
  for (const [at, text] of ['one', 'two', 'three', 'heron'].entries()) await addSegment(at + 2, text);
  await addSegment(1, 'late');
  await system.tick();
  await system.settle();
  await system.restart();
  const segments = watch('texts/words/');
  expect([await names({ text: 'content:heron' }), await names({ text: 'content:late' })]).toEqual([
    ['model'],
    [],
  ]);
  expect(segments.seen).toBe(1);
  await addSegment(9, 'walrus');
  expect([await names({ text: 'content:heron' }), await names({ text: 'content:walrus' })]).toEqual([
    [],
    ['model'],
  ]);
});

test('a slow fold goes on in further invocations, and the status warns before it would time out', async () => {
  const now = Date.now;
  let lateMs = 0;
  const clock = vi.spyOn(Date, 'now').mockImplementation(() => now() + lateMs);
  const delay = (text, ms) =>
    system.intercept(
      { principal: 'snapshot', operation: 'PutObject', text },
      (_call, proceed) => {
        lateMs += ms;
        return proceed();
      },
      1,
    );
  try {
    delay('.parquet', 20_000);
    const first = await runTask(system.services('jobs'), 'fold', {});
    delay('.files.', 180_000);
    const second = await runTask(system.services('jobs'), 'fold', first);
    const third = await runTask(system.services('jobs'), 'fold', second);
    expect([first.covers, second.covers, third.covers]).toEqual([undefined, undefined, first.draft.covers]);
  } finally {
    clock.mockRestore();
  }
  expect((await system.api.system.status()).warnings).toEqual([
    { code: 'search_nearly_full', detail: expect.stringContaining('Switch to ClickHouse') },
  ]);
  await fold();
  expect((await system.api.system.status()).warnings).toBeUndefined();
});

test("the first release's snapshot is searched with today's words, before and after tick has folded it", async () => {
  for (const path of ['old/パスワード', 'old/バス', 'old/Müller', 'old/Heron 7', 'heron/a'])
    await system.addFile(path);
  await system.settle();
  await fold();
  const { folding: _folding, ready: _ready, ...released } = await snapshot();
  const services = ownerServices('snapshot', system.connection, { AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '1024' });
  const database = await Database.open(services.environment, 'folding');
  const [current, earlier] = [database.scratchFile('parquet'), database.scratchFile('parquet')];
  await fetchWhole(services, released.key, current);
  // Its words had no marks, no other spellings and no line for the name.
  const words = String.raw`strip_accents(regexp_replace(words, '\n(~|\$name)[^\n]*', '', 'g'))`;
  await database.run(`COPY (SELECT * REPLACE (${words} AS words) FROM '${current}') TO '${earlier}'`);
  await putWhole(services, earlier, released.key);
  await database.close();
  const tick = system.hold({ principal: 'tick', text: '"snapshot"' });
  await services.state.put(snapshotKey, released);
  await system.restart();

  for (const isFolded of [false, true]) {
    expect((await snapshot()).ready !== undefined).toBe(isFolded);
    const broad = (text) => names({ text, textMode: 'broad', sort: ['$relevance'] });
    expect(await Promise.all(['バス', 'mueller', 'heron'].map(broad))).toEqual([
      ['バス'],
      ['Müller'],
      ['Heron 7', 'a'],
    ]);
    tick.release();
    await system.tick();
    await system.settle();
    await system.restart();
  }
});
