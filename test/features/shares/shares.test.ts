import { randomBytes } from 'node:crypto';
import { CreateBucketCommand } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { refusal } from '../../support/driver.ts';
import { keysUnder, passTime, pathsIn, pauseIngest, readObject, recordEvents } from '../../support/files.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const events = recordEvents(system);
const [ARCHIVE, ELSEWHERE] = [{ Bucket: 'archive' }, { Bucket: 'elsewhere' }];

beforeAll(async () => {
  await system.defineSchema([{ key: 'vendor', type: 'string' }]);
  for (const bucket of [ARCHIVE, ELSEWHERE]) await system.s3.send(new CreateBucketCommand(bucket));
});

// The construct gives a declared bucket the grants of the bucket `files`, as test/cdk/shares.test.ts shows.
afterAll(() => {
  system.needs = new Set([...system.needs].map((need) => need.replace(':::archive', `:::${system.bucket}`)));
});

function connect(key, body) {
  return system.api.shares.put({ params: { key }, body });
}

async function crawl(key) {
  const job = await system.api.shares.crawl({ params: { key }, wait: 25 });
  await passTime(system);
  return job;
}

describe('an existing bucket', () => {
  const HELD = [
    'a b+c%.txt',
    'deep/er/b.txt',
    'empty/',
    ...Array.from({ length: 3 }, (_, index) => `many/${index}`),
  ];

  test('is taken in without file.uploaded, within its prefix, and later objects fire it', async () => {
    for (const path of HELD)
      await system.putObject(`old/${path}`, path.endsWith('/') ? Buffer.alloc(0) : undefined, ARCHIVE);
    await system.putObject('older/outside.txt', undefined, ARCHIVE);
    await events.begin();
    const { lastCrawl } = await connect('old', { bucket: 'archive', prefix: 'old/' });
    await passTime(system);
    expect(await system.api.jobs.get({ params: { id: lastCrawl } })).toMatchObject({
      status: 'succeeded',
      progress: { done: 5, total: 5 },
      result: { added: 5, deleted: 0 },
    });
    expect(await pathsIn(system, '', 'old')).toEqual(['a b+c%.txt', 'deep/', 'empty/', 'many/']);
    expect(events.all().filter(({ file }) => file)).toEqual([]);

    await system.putObject('old/new.txt', undefined, ARCHIVE);
    await passTime(system);
    expect(events.ofFiles()).toEqual(['file.uploaded new.txt']);
  });

  test('is crawled again without a write, and fires file.crawled only for an automation that listens', async () => {
    await events.begin();
    const touched = [
      { operation: 'PutItem', text: 'fieldstone-files' },
      { operation: 'HeadObject', text: '.txt' },
    ].map((call) => system.intercept({ principal: 'jobs', ...call }, (_call, proceed) => proceed()));
    expect((await crawl('old')).result).toMatchObject({ unchanged: 6, added: 0, updated: 0 });
    expect(touched.map(({ seen }) => seen)).toEqual([0, 0]);
    expect(events.ofFiles()).toEqual([]);

    const trigger = { type: 'event', events: ['file.crawled'], path: 'many/' };
    await system.api.automations.put({
      params: { key: 'seen' },
      body: { name: 'Seen', trigger, steps: [{ type: 'setFields', set: { vendor: 'Seen' } }] },
    });
    await crawl('old');
    expect(events.ofFiles().filter((event) => event.startsWith('file.crawled'))).toHaveLength(6);
    expect(await system.searchAll({ filter: { vendor: { _eq: 'Seen' } } })).toHaveLength(3);
    await system.api.automations.delete({ params: { key: 'seen' } });
  });

  test('takes a file from another share, and refuses an overlap, another location and a bucket that is not there', async () => {
    const file = await system.addFile('across.txt', { vendor: 'Acme' });
    expect(
      await system.api.files.move({ params: file, body: { share: 'old', path: 'across.txt' } }),
    ).toMatchObject({ id: file.id, share: 'old' });
    expect(await keysUnder(system, 'old/across', 'archive')).toEqual(['old/across.txt']);

    for (const prefix of ['', 'old/', 'old/deep/']) {
      expect((await refusal(connect('other', { bucket: 'archive', prefix }))).code).toBe('overlapping_share');
    }
    expect((await refusal(connect('other', { bucket: system.bucket, prefix: 'x/' }))).code).toBe(
      'overlapping_share',
    );
    expect((await refusal(connect('other', { bucket: 'fieldstone-data' }))).code).toBe('not_declared');
    expect((await refusal(connect('old', { bucket: 'archive', prefix: 'older/' }))).code).toBe(
      'location_changed',
    );
    expect(await refusal(connect('other', { bucket: 'missing' }))).toMatchObject({
      status: 422,
      detail: expect.stringContaining('NoSuchBucket'),
    });
  });

  test('that is read-only takes values, and no change of its objects', async () => {
    await connect('old', { readOnly: true });
    const file = await system.change(await system.lookup('new.txt', 'old'), { set: { vendor: 'Kept' } });
    const { files, folders } = system.api;
    for (const call of [
      () => files.upload({ body: { share: 'old', path: 'x', size: 1 } }),
      () => files.move({ params: file, body: { share: 'files', path: 'x' } }),
      () => files.delete({ params: file }),
      () => folders.create({ body: { share: 'old', path: 'x/' } }),
      () => folders.delete({ body: { share: 'old', path: 'deep/' } }),
    ]) {
      expect((await refusal(call())).code).toBe('read_only_share');
    }
    expect(
      (await files.copy({ params: file, body: { share: 'files', path: 'copied-out.txt' } })).fields,
    ).toEqual({ vendor: 'Kept' });
  });

  test('is listed for those who can reach it, without its location', async () => {
    const ann = await system.addUser('ann', { grants: { 'some/folder/': 'read' } });
    expect((await ann.shares.list()).items).toEqual([{ key: 'files', name: 'Files', readOnly: false }]);
    expect((await refusal(ann.shares.get({ params: { key: 'old' } }))).status).toBe(404);
    expect((await system.api.shares.list()).items).toMatchObject([
      { key: 'files' },
      { key: 'old', bucket: 'archive' },
    ]);
  });

  test('is disconnected with its objects untouched, and connected again with its values', async () => {
    const [file, keys] = [await system.lookup('new.txt', 'old'), await keysUnder(system, '', 'archive')];
    await system.api.shares.delete({ params: { key: 'old' } });
    await passTime(system);
    expect(await keysUnder(system, '', 'archive')).toEqual(keys);
    expect(await system.searchAll({ share: 'old' })).toEqual([]);
    expect((await refusal(system.reread(file))).status).toBe(404);

    await system.putObject('old/renamed meanwhile.txt', 'content of across.txt', ARCHIVE);
    await system.deleteObject('old/across.txt', ARCHIVE);
    await passTime(system);
    await connect('old', { bucket: 'archive', prefix: 'old/' });
    await passTime(system);
    expect((await system.reread(file)).fields).toEqual({ vendor: 'Kept' });
    expect((await system.lookup('renamed meanwhile.txt', 'old')).fields).toEqual({ vendor: 'Acme' });
  });
});

test('an object that a crawl finds before its event still fires file.uploaded, once', async () => {
  await events.begin();
  const paused = pauseIngest(system);
  await system.putObject('overtaken.txt');
  expect((await system.api.shares.crawl({ params: { key: 'files' }, wait: 25 })).result.added).toBe(1);
  paused.release();
  await passTime(system);
  expect(events.ofFiles()).toEqual(['file.uploaded overtaken.txt']);
});

describe('a share on another store', () => {
  const store = () => {
    const { endpoint, accessKeyId, secretAccessKey } = system.connection.s3;
    return { endpoint, accessKeyId, secretAccessKey };
  };

  test('needs a secret that works, and never answers it', async () => {
    const wrong = { bucket: 'elsewhere', store: { ...store(), secretAccessKey: 'wrong' } };
    expect((await refusal(connect('far', wrong))).code).toBe('unreachable');
    for (const path of ['a.txt', 'z.txt', 'gone/b.txt', 'changed.txt'])
      await system.putObject(path, `far ${path}`, ELSEWHERE);
    const share = await connect('far', { bucket: 'elsewhere', store: store(), crawlEveryMinutes: 24 * 60 });
    expect(JSON.stringify(share)).not.toContain(store().secretAccessKey);
    await passTime(system);
    const { url } = await system.api.files.download({ params: await system.lookup('a.txt', 'far') });
    expect(await (await fetch(url)).text()).toBe('far a.txt');
  });

  test('is kept in step by its scheduled crawl, moves included', async () => {
    const file = await system.change(await system.lookup('a.txt', 'far'), { set: { vendor: 'Far' } });
    await events.begin();
    await system.putObject('sub/renamed.txt', 'far a.txt', ELSEWHERE);
    await system.putObject('changed.txt', 'longer than before', ELSEWHERE);
    for (const path of ['a.txt', 'gone/b.txt']) await system.deleteObject(path, ELSEWHERE);
    await passTime(system);
    expect(events.ofFiles()).toEqual([]);

    await system.tick(24 * 3_600_000);
    await passTime(system);
    expect(await pathsIn(system, '', 'far')).toEqual(['changed.txt', 'sub/', 'z.txt']);
    expect(await system.reread(file)).toMatchObject({ path: 'sub/renamed.txt', fields: { vendor: 'Far' } });
    expect(events.ofFiles()).toEqual([
      'file.deleted gone/b.txt',
      'file.moved sub/renamed.txt',
      'file.uploaded changed.txt',
    ]);
  });

  test.each([10, 8 * 1024 * 1024 + 1])(
    'takes a file of %i bytes from S3, with its description',
    async (size) => {
      await system.putObject(`out/${size}`, randomBytes(size), {
        ContentType: 'image/png',
        Metadata: { camera: 'x' },
        Tagging: 'a=b%20c',
      });
      const { ETag: _before, bytes, ...description } = await readObject(system, `out/${size}`);
      await system.api.files.move({
        params: await system.lookup(`out/${size}`),
        body: { share: 'far', path: 'in/' },
      });
      const { ETag: _after, bytes: moved, ...kept } = await readObject(system, `in/${size}`, 'elsewhere');
      expect(moved.equals(bytes)).toBe(true);
      expect(kept).toEqual(description);
      expect(await keysUnder(system, 'out/')).toEqual([]);
    },
  );
});

test('an ignore file takes effect by itself, and what it hid comes back whole', async () => {
  const draft = await system.addFile('rules/drafts/a.txt', { vendor: 'Draft' });
  await system.putObject('rules/kept.txt');
  await system.putObject('rules/litter.tmp');
  await events.begin();
  expect(await pathsIn(system, 'rules/')).toEqual(['rules/drafts/', 'rules/kept.txt']);

  await system.putObject('.mudignore', '\ufeffdrafts/\r\n');
  await passTime(system);
  await system.putObject('rules/drafts/a.txt', 'changed while hidden');
  await passTime(system);
  expect(await pathsIn(system, 'rules/')).toEqual(['rules/kept.txt', 'rules/litter.tmp']);
  expect((await system.searchAll({ folder: 'rules/' })).map(({ name }) => name)).toEqual([
    'kept.txt',
    'litter.tmp',
  ]);
  expect((await refusal(system.lookup(draft.path))).status).toBe(404);
  expect(events.ofFiles()).toEqual(['file.uploaded .mudignore']);

  await system.putObject('.fieldstoneignore', '"*.tmp"');
  await passTime(system);
  expect(await pathsIn(system, 'rules/')).toEqual(['rules/drafts/', 'rules/kept.txt']);
  expect(await system.lookup(draft.path)).toMatchObject({
    id: draft.id,
    size: 20,
    fields: { vendor: 'Draft' },
  });
});
