import { randomBytes } from 'node:crypto';
import {
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { beforeAll, describe, expect, test } from 'vitest';
import { refusal } from '../../support/driver.ts';
import {
  copyObject,
  ingestIsIdle,
  moveObject,
  passTime,
  pathsIn,
  pauseIngest,
  recordEvents,
} from '../../support/files.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const events = recordEvents(system);
beforeAll(() => system.defineSchema([{ key: 'vendor', type: 'string' }]));

const idle = () => expect.poll(() => ingestIsIdle(system)).toBe(true);

/** Through the API, so that it takes nothing from its twins. */
async function upload(path, body, vendor = undefined) {
  const ticket = await system.api.files.upload({
    body: { share: 'files', path, size: body.length, fields: { vendor } },
  });
  await fetch(ticket.url, { ...ticket, body });
  return system.lookup(path);
}

async function putInParts(Key, ...bodies) {
  const target = { Bucket: system.bucket, Key };
  const { UploadId } = await system.s3.send(new CreateMultipartUploadCommand(target));
  const Parts = [];
  for (const Body of bodies) {
    const PartNumber = Parts.length + 1;
    const { ETag } = await system.s3.send(new UploadPartCommand({ ...target, UploadId, PartNumber, Body }));
    Parts.push({ PartNumber, ETag });
  }
  await system.s3.send(
    new CompleteMultipartUploadCommand({ ...target, UploadId, MultipartUpload: { Parts } }),
  );
}

describe('a move by another tool keeps id and values, and fires file.moved alone, when', () => {
  async function expectMoved(name, move) {
    const file = await system.addFile(`${name}/a.txt`, { vendor: 'Acme' });
    await events.begin();
    await move(file.path, `${name}/to/b.txt`);
    await passTime(system);
    expect(await system.lookup(`${name}/to/b.txt`)).toMatchObject({
      id: file.id,
      fields: { vendor: 'Acme' },
    });
    expect(await pathsIn(system, `${name}/`)).toEqual([`${name}/to/`]);
    expect(events.ofFiles()).toEqual([`file.moved ${name}/to/b.txt`]);
  }

  test('the create is handled while the source is still there', () =>
    expectMoved('create-first', async (from, to) => {
      await copyObject(system, from, to);
      await idle();
      await system.deleteObject(from);
    }));

  test('the new path is looked up between the copy and the delete', () =>
    expectMoved('between', async (from, to) => {
      const paused = pauseIngest(system);
      await copyObject(system, from, to);
      expect((await system.lookup(to)).fields).toEqual({ vendor: 'Acme' });
      await system.deleteObject(from);
      paused.release();
    }));

  test('the delete is handled first', () =>
    expectMoved('delete-first', async (from, to) => {
      const create = system.hold({ principal: 'ingest', operation: 'HeadObject', text: to });
      await copyObject(system, from, to);
      await create.reached;
      await system.deleteObject(from);
      await expect.poll(() => system.cloud.messages.count('fieldstone-ingest').delayed).toBe(1);
      create.release();
    }));

  test('both paths are looked up before either event', () =>
    expectMoved('looked-up', async (from, to) => {
      const paused = pauseIngest(system);
      await moveObject(system, from, to);
      expect((await refusal(system.lookup(from))).status).toBe(404);
      await system.lookup(to);
      paused.release();
    }));

  test('ingest has claimed the new path, and stalls while a lookup comes', () =>
    expectMoved('stalled', async (from, to) => {
      const paused = pauseIngest(system);
      const claimed = system.hold(
        { principal: 'ingest', operation: 'PutItem', text: 'arrival' },
        { after: true },
      );
      await moveObject(system, from, to);
      paused.release();
      await claimed.reached;
      await system.lookup(to);
      claimed.release();
    }));
});

test('a create that comes after its delete was made final still gets the id and the values', async () => {
  const file = await system.addFile('slow/a.txt', { vendor: 'Acme' });
  await events.begin();
  const create = system.hold({ principal: 'ingest', operation: 'HeadObject', text: 'slow/b.txt' });
  await copyObject(system, 'slow/a.txt', 'slow/b.txt');
  await create.reached;
  await system.deleteObject('slow/a.txt');
  await expect
    .poll(() => {
      system.cloud.messages.endDelays();
      return events.ofFiles();
    })
    .toEqual(['file.deleted slow/a.txt']);
  create.release();
  await passTime(system);
  expect(await system.reread(file)).toMatchObject({ path: 'slow/b.txt', fields: { vendor: 'Acme' } });
  expect(events.ofFiles()).toEqual(['file.deleted slow/a.txt', 'file.moved slow/b.txt']);
});

test("copies get the source's values under new ids, and fire file.copied", async () => {
  const file = await system.addFile('copied/a.txt', { vendor: 'Acme' });
  await events.begin();
  for (const path of ['copied/b.txt', 'copied/c.txt']) {
    await copyObject(system, file.path, path);
    await passTime(system);
  }
  const files = await system.searchAll({ folder: 'copied/' });
  expect(files.map(({ fields }) => fields.vendor)).toEqual(['Acme', 'Acme', 'Acme']);
  expect(new Set(files.map(({ id }) => id)).size).toBe(3);
  expect(events.ofFiles()).toEqual(['file.copied copied/b.txt', 'file.copied copied/c.txt']);
});

test('a copy that is looked up and edited at once keeps its id and the edit, and is still announced', async () => {
  const file = await system.addFile('eager/a.txt', { vendor: 'Acme' });
  await events.begin();
  const paused = pauseIngest(system);
  await copyObject(system, file.path, 'eager/b.txt');
  const copy = await system.change(await system.lookup('eager/b.txt'), { set: { vendor: 'Edited' } });
  paused.release();
  await passTime(system);
  expect(await system.lookup('eager/b.txt')).toEqual(copy);
  expect(events.ofFiles()).toEqual(['file.copied eager/b.txt', 'file.fields_changed eager/b.txt']);
});

test('among several twins the one with the same name wins, and otherwise the candidates are flagged', async () => {
  const [one, two] = [
    await upload('twins/one.txt', 'twin', 'One'),
    await upload('twins/hidden/two.txt', 'twin', 'Two'),
  ];
  await copyObject(system, two.path, 'twins/open/third.txt');
  await passTime(system);
  const third = await system.lookup('twins/open/third.txt');
  expect(third).toMatchObject({ fields: {}, flags: [{ code: 'ambiguous_match' }] });
  expect(third.flags[0].candidates.map(({ id }) => id).sort()).toEqual([one.id, two.id].sort());
  const ann = await system.addUser('ann', { grants: { 'twins/open/': 'write' } });
  expect((await system.reread(third, ann)).flags[0].candidates).toEqual([]);
  expect((await ann.files.dismissFlags({ params: third })).flags).toEqual([]);

  await copyObject(system, two.path, 'twins/other/two.txt');
  await passTime(system);
  expect(await system.lookup('twins/other/two.txt')).toMatchObject({ fields: { vendor: 'Two' }, flags: [] });
});

test('a renamed file is found among many twins, of which only a few are read', async () => {
  const files = await Promise.all(
    Array.from({ length: 40 }, (_, index) => upload(`many/${index}.txt`, 'many', `V${index}`)),
  );
  await events.begin();
  let most = 0;
  system.intercept({ principal: 'ingest', operation: 'BatchGetItem' }, (call, proceed) => {
    most = Math.max(most, call.input.RequestItems['fieldstone-files']?.Keys.length ?? 0);
    return proceed();
  });
  await moveObject(system, 'many/17.txt', 'many/renamed.txt');
  await passTime(system);
  expect(await system.lookup('many/renamed.txt')).toMatchObject({
    id: files[17].id,
    fields: { vendor: 'V17' },
  });
  expect(events.ofFiles()).toEqual(['file.moved many/renamed.txt']);
  expect(most).toBeGreaterThan(0);
  expect(most).toBeLessThanOrEqual(10);
});

test('empty files never match, and an upload through the API inherits nothing', async () => {
  await system.addFile('none/empty.txt', { vendor: 'Acme' }, Buffer.alloc(0));
  const deleted = await system.addFile('none/a.txt', { vendor: 'Acme' }, 'the same');
  await system.addFile('none/b.txt', { vendor: 'Acme' }, 'the same');
  await system.api.files.delete({ params: deleted });
  await events.begin();
  await moveObject(system, 'none/empty.txt', 'none/moved.txt');
  expect((await upload('none/a.txt', 'the same')).fields).toEqual({});
  await passTime(system);
  expect((await system.lookup('none/moved.txt')).fields).toEqual({});
  expect(events.ofFiles()).toEqual([
    'file.deleted none/empty.txt',
    'file.uploaded none/a.txt',
    'file.uploaded none/moved.txt',
  ]);
});

test("a deleted file's values return with the same content, and not with other content", async () => {
  const file = await system.addFile('back/a.txt', { vendor: 'Acme' }, 'precious');
  await system.deleteObject(file.path);
  await passTime(system);
  expect((await system.addFile('back/a.txt', undefined, 'other')).fields).toEqual({});
  await system.deleteObject(file.path);
  await passTime(system);

  await events.begin();
  await system.putObject('back/a.txt', 'precious');
  await passTime(system);
  expect(await system.lookup('back/a.txt')).toMatchObject({ id: file.id, fields: { vendor: 'Acme' } });
  expect(events.all().filter(({ type }) => type === 'file.uploaded')).toMatchObject([
    { type: 'file.uploaded', restored: true },
  ]);
});

test('where multipart changed the ETag, size and name match, and a single part matches under any name', async () => {
  await putInParts('parts/large.bin', randomBytes(5 * 1024 * 1024), 'tail');
  await putInParts('parts/small.bin', 'one part');
  const [large, small] = [await system.lookup('parts/large.bin'), await system.lookup('parts/small.bin')];
  await moveObject(system, large.path, 'parts/to/large.bin');
  await moveObject(system, small.path, 'parts/to/renamed.bin');
  await passTime(system);
  expect((await system.reread(large)).path).toBe('parts/to/large.bin');
  expect((await system.reread(small)).path).toBe('parts/to/renamed.bin');
});

test("a move over another file brings its own values, and an editor's save by renaming keeps the old ones", async () => {
  const [source, target] = [
    await system.addFile('onto/a.txt', { vendor: 'A' }),
    await system.addFile('onto/b.txt', { vendor: 'B' }),
  ];
  await moveObject(system, source.path, target.path);
  await passTime(system);
  expect(await system.lookup(target.path)).toMatchObject({ id: source.id, fields: { vendor: 'A' } });

  await system.addFile('onto/b.txt.saving', undefined, 'edited');
  await moveObject(system, 'onto/b.txt.saving', target.path);
  await passTime(system);
  expect(await system.searchAll({ folder: 'onto/' })).toMatchObject([
    { id: source.id, size: 6, fields: { vendor: 'A' } },
  ]);
});
