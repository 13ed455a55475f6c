import { randomBytes } from 'node:crypto';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { refusal } from '../../support/driver.ts';
import {
  addUnversionedShare,
  contentsOf,
  copyObject,
  holdEvents,
  ingestIsIdle,
  moveObject,
  passTime,
  pauseIngest,
  recordEvents,
} from '../../support/files.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const events = recordEvents(system);
const everyone = { subject: 'everyone', allow: ['show', 'write', 'edit'] };
beforeAll(() =>
  system.defineSchema([
    { key: 'vendor', type: 'string', permissions: [everyone] },
    { key: 'salary', type: 'number', permissions: [] },
  ]),
);

const VALUES = { vendor: 'Acme' };
const KMS = { ServerSideEncryption: 'aws:kms' };
const idle = () => expect.poll(() => ingestIsIdle(system)).toBe(true);
const offers = ({ flags }) =>
  flags.flatMap(({ code, candidates }) => candidates.map(({ id }) => `${code} ${id}`));
const expectAt = async (path, { id }) =>
  expect(await system.lookup(path)).toMatchObject({ id, fields: VALUES, flags: [] });

async function addFile(path, content = undefined, more = {}) {
  await system.putObject(path, content, more);
  const file = await system.change(await system.lookup(path), { set: VALUES });
  await passTime(system);
  return file;
}

/** Ways in which a bucket's events and people's lookups fall between the steps of another tool. */
const TIMINGS = {
  async 'each event at once'(steps) {
    for (const step of steps) await step().then(idle);
  },
  async 'all events afterwards'(steps) {
    const paused = pauseIngest(system);
    for (const step of steps) await step();
    paused.release();
  },
  async 'events one by one, backwards'(steps) {
    const held = holdEvents(system);
    for (const step of steps) await step();
    for (const event of held.end().reverse()) await held.deliver(event).then(() => passTime(system));
  },
  async 'lookups before any event'(steps, paths) {
    const paused = pauseIngest(system);
    for (const step of steps) {
      await step();
      for (const path of paths) await system.lookup(path).catch(() => undefined);
    }
    paused.release();
  },
};

describe.each(Object.keys(TIMINGS))('with %s', (timing) => {
  let made = 0;
  const newFolder = () => `${timing}/${made++}/`;
  const play = async (paths, ...steps) => {
    await TIMINGS[timing](steps, paths);
    await passTime(system);
  };
  const moving = (from, to, more = {}) => [
    () => copyObject(system, from, to, more),
    () => system.deleteObject(from),
  ];

  test.each([
    ['a.txt~', 'deleted'],
    ['a.bak', 'kept'],
    ['~WRL0001.tmp', 'deleted'],
  ])('a save by way of the backup %s, which is %s, keeps id and values', async (name, fate) => {
    const folder = newFolder();
    const [file, backup] = [await addFile(`${folder}a.txt`), `${folder}${name}`];
    await play(
      [file.path, backup],
      ...moving(file.path, backup),
      () => system.putObject(file.path, `saved ${folder}`),
      ...(fate === 'deleted' ? [() => system.deleteObject(backup)] : []),
    );
    await expectAt(file.path, file);
    expect(await contentsOf(system.api, file)).toEqual([`saved ${folder}`, `content of ${file.path}`]);
  });

  test.each([
    ['plain', {}],
    ['KMS', KMS],
  ])(
    'a filed scan (%s) keeps id and values, and the next under its name is only offered them',
    async (_name, more) => {
      const folder = newFolder();
      const [file, filed] = [
        await addFile(`${folder}scans/scan.pdf`, undefined, more),
        `${folder}filed/acme.pdf`,
      ];
      await play([file.path, filed], ...moving(file.path, filed, more), () =>
        system.putObject(file.path, `next ${folder}`, more),
      );
      await expectAt(filed, file);
      const next = await system.lookup(file.path);
      expect([next.fields, offers(next)]).toEqual([{}, [`earlier_values ${file.id}`]]);
      expect(await contentsOf(system.api, file)).toEqual([`content of ${file.path}`]);
      expect(await contentsOf(system.api, next)).toEqual([`next ${folder}`]);
    },
  );

  test('an object that is replaced and then moved keeps id and values', async () => {
    const folder = newFolder();
    const [file, to] = [await addFile(`${folder}a.txt`), `${folder}b.txt`];
    await play([to], () => system.putObject(file.path, `newer ${folder}`), ...moving(file.path, to));
    await expectAt(to, file);
    expect(await contentsOf(system.api, file)).toEqual([`newer ${folder}`, `content of ${file.path}`]);
  });

  test('an object that is moved and then replaced keeps id and values', async () => {
    const folder = newFolder();
    const [file, to] = [await addFile(`${folder}a.txt`), `${folder}b.txt`];
    await play([to], ...moving(file.path, to), () => system.putObject(to, `newer ${folder}`));
    const { id, fields } = await system.lookup(to);
    // A copy that was looked up and has changed since is no longer given up for its source.
    expect([id, fields]).toEqual([timing.startsWith('lookups') ? id : file.id, VALUES]);
  });

  test('a rename under a KMS key keeps id and values, and other bytes of that size take nothing', async () => {
    const folder = newFolder();
    const [file, to, other] = [await addFile(`${folder}a`, `1 ${folder}`, KMS), `${folder}b`, `${folder}c`];
    await play([to, other], () => system.putObject(other, `2 ${folder}`, KMS), ...moving(file.path, to, KMS));
    await expectAt(to, file);
    expect(await system.lookup(other)).toMatchObject({ fields: {}, flags: [] });
  });

  test('two files that swap names keep their own values', async () => {
    const folder = newFolder();
    const [one, two] = [await addFile(`${folder}one.txt`), await addFile(`${folder}two.txt`)];
    const spare = `${folder}spare.txt`;
    await play([], ...moving(one.path, spare), ...moving(two.path, one.path), ...moving(spare, two.path));
    await expectAt(two.path, one);
    await expectAt(one.path, two);
  });
});

test('a save that takes longer than the grace keeps id and values', async () => {
  const file = await addFile('slow/a.txt');
  await moveObject(system, file.path, 'slow/a.txt~');
  await passTime(system);
  await expectAt('slow/a.txt~', file);
  await system.putObject(file.path, 'slowly saved');
  await passTime(system);
  await expectAt(file.path, file);
  expect(await system.searchAll({ folder: 'slow/' })).toMatchObject([
    { id: file.id },
    { path: 'slow/a.txt~', fields: {} },
  ]);
});

test('a copy whose original is then replaced is a copy, and the original stays', async () => {
  const file = await addFile('archived/a.txt');
  await copyObject(system, file.path, 'archived/2026/a.txt');
  await system.putObject(file.path, 'goes on');
  await passTime(system);
  await expectAt(file.path, file);
  expect((await system.lookup('archived/2026/a.txt')).fields).toEqual(VALUES);
});

describe('earlier values', () => {
  async function replaceSlowly(path, set) {
    const file = await system.addFile(path, set);
    await system.deleteObject(path);
    await passTime(system);
    return [file, await system.addFile(path, undefined, randomBytes(8))];
  }

  test('are offered after a delete, through later uploads, and one call takes them', async () => {
    const [file] = await replaceSlowly('offer/a.txt', VALUES);
    const next = await system.addFile(file.path, undefined, 'uploaded again');
    expect([next.fields, offers(next)]).toEqual([{}, [`earlier_values ${file.id}`]]);
    const take = (from) => system.api.values.take({ params: { id: next.id }, body: { from } });
    expect((await refusal(take((await addFile('offer/other')).id))).code).toBe('not_offered');
    expect(await take(file.id)).toMatchObject({ fields: VALUES, origins: file.origins, flags: [] });
  });

  test('are not offered where no person gave any', async () => {
    expect((await replaceSlowly('offer/bare.txt'))[1].flags).toEqual([]);
  });

  test('that the taker may not see stay on offer for one who may', async () => {
    const [file, { id }] = await replaceSlowly('offer/hidden.txt', { ...VALUES, salary: 5 });
    const ann = await system.addUser('ann', { grants: { 'offer/': 'write' } });
    const request = { params: { id }, body: { from: file.id } };
    expect(await ann.values.take(request)).toMatchObject({ fields: VALUES, flags: [] });
    expect(await system.reread({ id })).toMatchObject({
      flags: [{ field: 'salary', code: 'earlier_values' }],
    });
    expect(await system.api.values.take(request)).toMatchObject({ fields: { salary: 5 }, flags: [] });
  });
});

describe('with a longer moveGraceSeconds', () => {
  const delayed = () => system.cloud.messages.count('fieldstone-ingest').delayed;

  /** Lets the first seconds of a delete's grace pass, and not the rest. */
  async function untilHidden(file) {
    await system.api.system.updateSettings({ body: { moveGraceSeconds: 90 } });
    onTestFinished(() => system.api.system.updateSettings({ body: { moveGraceSeconds: 4 } }));
    await events.begin();
    await system.deleteObject(file.path);
    await expect.poll(delayed).toBe(1);
    await idle();
    system.cloud.messages.endDelays();
    await expect.poll(() => system.searchAll({ filter: { $path: { _eq: file.path } } })).toEqual([]);
    expect((await refusal(system.reread(file))).status).toBe(404);
  }

  test('a late create makes one move', async () => {
    const file = await addFile('late/a.txt');
    const held = holdEvents(system);
    await copyObject(system, file.path, 'late/b.txt');
    const [create] = held.end();
    await untilHidden(file);
    await held.deliver(create);
    await passTime(system);
    await expectAt('late/b.txt', file);
    expect(events.ofFiles()).toEqual(['file.moved late/b.txt']);
    expect((await system.historyOf(file)).map(({ event }) => event)).toEqual([
      'file.moved',
      'file.fields_changed',
      'file.uploaded',
    ]);
  });

  test('a delete is announced when it is over, and other content in between is another file', async () => {
    const [file, other] = [await addFile('late/c.txt'), await addFile('late/d.txt')];
    await untilHidden(file);
    expect(events.ofFiles()).toEqual([]);
    await passTime(system);
    expect(events.ofFiles()).toEqual(['file.deleted late/c.txt']);
    expect((await system.api.trash.restore({ params: { id: file.id }, body: {} })).fields).toEqual(VALUES);

    await untilHidden(other);
    expect(offers(await system.addFile(other.path, undefined, 'unrelated'))).toEqual([
      `earlier_values ${other.id}`,
    ]);
    await passTime(system);
  });
});

test('without versions, events and names settle what they can, and the rest is offered', async () => {
  await addUnversionedShare(system, 'plain');
  const [Bucket, at] = ['plain', (path) => system.lookup(path, 'plain')];
  const put = (path, body, more = {}) => system.putObject(path, body, { Bucket, ...more });
  const move = async (from, to, more = {}) => {
    await copyObject(system, from, to, { Bucket, CopySource: `plain/${from}`, ...more });
    await system.deleteObject(from, { Bucket });
  };
  const files = {};
  for (const [path, more] of Object.entries({
    scan: {},
    replaced: {},
    'same-name': KMS,
    'other name!': KMS,
  })) {
    await put(path, `plain ${path}`, more);
    files[path] = await system.change(await at(path), { set: VALUES });
  }
  await passTime(system);

  const paused = pauseIngest(system);
  await move('scan', 'filed/scan');
  await put('scan', 'the next scan');
  await put('replaced', 'replaced before its move');
  await move('replaced', 'moved');
  await move('same-name', 'to/same-name', KMS);
  await move('other name!', 'renamed', KMS);
  paused.release();
  await passTime(system);
  const ids = await Promise.all(
    ['filed/scan', 'moved', 'to/same-name'].map(async (path) => (await at(path)).id),
  );
  expect(ids).toEqual([files.scan.id, files.replaced.id, files['same-name'].id]);
  expect((await at('scan')).fields).toEqual({});
  expect(offers(await at('renamed'))).toEqual([`earlier_values ${files['other name!'].id}`]);
  // The construct that the tests synthesize declares no such bucket.
  for (const need of system.needs) if (need.includes(':::plain')) system.needs.delete(need);
});
