import { randomBytes } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { copyFile, deleteFile, moveFile } from '../../../shared/features/transfers/actions.ts';
import { makeFolder } from '../../../shared/features/transfers/folders/make-folder.ts';
import { putFile } from '../../../shared/features/uploads/put-file.ts';
import { SYSTEM } from '../../../shared/model/files/caller.ts';
import { refusal } from '../../support/driver.ts';
import { keysUnder, passTime, pathsIn, readObject, recordEvents } from '../../support/files.ts';
import { useSystem } from '../../support/system.ts';

const PART = 5 * 1024 * 1024;
const system = useSystem({
  variables: { FIELDSTONE_COPY_PART_BYTES: String(PART), POWERTOOLS_LOG_LEVEL: 'SILENT' },
});
const events = recordEvents(system);
beforeAll(() => system.defineSchema([{ key: 'vendor', type: 'string' }]));

const DESCRIBED = {
  ContentType: 'application/pdf',
  CacheControl: 'no-cache',
  Metadata: { camera: 'x' },
  Tagging: 'tier=cold%20one',
};

function move({ id }, path, more = {}, api = system.api) {
  return api.files.move({ params: { id }, body: { path, ...more } });
}

function copy({ id }, path, more = {}, api = system.api) {
  return api.files.copy({ params: { id }, body: { path, ...more } });
}

describe('a file', () => {
  test('moves with its id, values, history and description, and fires one event', async () => {
    await system.putObject('move/a b+é%.pdf', 'moving', DESCRIBED);
    const file = await system.change(await system.lookup('move/a b+é%.pdf'), { set: { vendor: 'Acme' } });
    const before = await readObject(system, file.path);
    await events.begin();

    const moved = await move(file, 'moved/deep/b.pdf');
    await passTime(system);
    expect(moved).toMatchObject({
      id: file.id,
      path: 'moved/deep/b.pdf',
      fields: { vendor: 'Acme' },
      version: 3,
    });
    expect(await system.lookup('moved/deep/b.pdf')).toEqual(moved);
    expect(await readObject(system, moved.path)).toEqual(before);
    expect(await keysUnder(system, 'move/')).toEqual([]);
    expect(await pathsIn(system, '')).not.toContain('move/');
    expect(events.ofFiles()).toEqual(['file.moved moved/deep/b.pdf']);
    expect(events.all().find(({ type }) => type === 'file.moved')).toMatchObject({
      user: 'admin',
      from: { share: 'files', path: file.path },
    });
    expect((await system.historyOf(file)).map(({ event }) => event)).toEqual([
      'file.moved',
      'file.fields_changed',
      'file.uploaded',
    ]);
  });

  test('is copied with its values under a new id, and deleted', async () => {
    const file = await system.addFile('copy/a.txt', { vendor: 'Acme' });
    await events.begin();
    const copied = await copy(file, 'copy/into/');
    expect(copied).toMatchObject({ path: 'copy/into/a.txt', fields: { vendor: 'Acme' }, version: 1 });
    expect(copied.id).not.toBe(file.id);

    await system.api.files.delete({ params: file });
    await passTime(system);
    expect(events.ofFiles()).toEqual(['file.copied copy/into/a.txt', 'file.deleted copy/a.txt']);
    expect(await keysUnder(system, 'copy/')).toEqual(['copy/into/a.txt']);
    expect((await refusal(system.reread(file))).status).toBe(404);
  });

  test('replaces another only with overwrite, even one whose event has not come', async () => {
    const file = await system.addFile('over/a.txt', { vendor: 'Acme' });
    await system.putObject('over/b.txt');
    expect(await refusal(move(file, 'over/b.txt'))).toMatchObject({
      status: 409,
      code: 'destination_exists',
    });
    expect(await refusal(copy(file, 'over/b.txt'))).toMatchObject({ status: 409 });

    const old = await system.change(await system.lookup('over/b.txt'), { set: { vendor: 'Old' } });
    expect(await move(file, 'over/b.txt', { overwrite: true })).toMatchObject({
      id: file.id,
      fields: { vendor: 'Acme' },
    });
    await passTime(system);
    expect((await readObject(system, 'over/b.txt')).bytes.toString()).toBe('content of over/a.txt');
    expect((await system.historyOf(old))[0]).toMatchObject({ event: 'file.deleted', by: 'admin' });
  });

  test('is refused a bad path, a stale version and a place without write access, and takes its grants along', async () => {
    const file = await system.addFile('rights/mine/a.txt');
    const ann = await system.addUser('ann', { grants: { 'rights/mine/': 'read', 'rights/out/': 'write' } });
    const bob = await system.addUser('bob');
    await system.api.links.share({ params: file, body: { subject: 'user:bob' } });
    expect((await refusal(move(file, 'rights/out/a.txt', {}, ann))).status).toBe(403);
    expect((await refusal(copy(file, 'rights/elsewhere/a.txt', {}, ann))).status).toBe(403);
    expect((await refusal(ann.files.delete({ params: file }))).status).toBe(403);
    expect((await copy(file, 'rights/out/a.txt', {}, ann)).path).toBe('rights/out/a.txt');
    expect((await refusal(move(file, 'a/../b'))).status).toBe(422);
    expect((await refusal(move(file, '.fieldstone/a'))).code).toBe('ignored_path');
    expect(
      (await refusal(system.api.files.move({ params: file, body: { path: 'x' }, ifMatch: 9 }))).status,
    ).toBe(412);

    await move(file, 'rights/renamed.txt');
    const successor = await system.addFile('rights/mine/a.txt', undefined, 'a successor');
    expect((await system.reread(file, bob)).path).toBe('rights/renamed.txt');
    expect((await refusal(system.reread(successor, bob))).status).toBe(404);
  });

  test('that is larger than a part is copied in parts, with its description', async () => {
    await system.putObject('large/a.bin', randomBytes(PART + 100), DESCRIBED);
    const { ETag: _etag, bytes, ...description } = await readObject(system, 'large/a.bin');
    const file = await system.lookup('large/a.bin');
    system.loseAnswer({ principal: 'api', operation: 'CompleteMultipartUpload' });
    expect((await move(file, 'large/b.bin')).id).toBe(file.id);

    const { ETag, bytes: moved, ...kept } = await readObject(system, 'large/b.bin');
    expect(ETag).toMatch(/-2"$/);
    expect(moved.equals(bytes)).toBe(true);
    expect(kept).toEqual(description);
    expect(await keysUnder(system, 'large/')).toEqual(['large/b.bin']);
  });
});

describe('a move that meets other work', () => {
  test('leaves a source that changed before the copy, and makes no destination', async () => {
    const file = await system.addFile('early/a.txt', { vendor: 'Acme' });
    const copying = system.hold({ principal: 'api', operation: 'CopyObject' });
    const refused = refusal(move(file, 'early/b.txt'));
    await copying.reached;
    await system.putObject('early/a.txt', 'newer');
    copying.release();
    expect(await refused).toMatchObject({ status: 409, code: 'source_changed' });
    await passTime(system);
    expect(await keysUnder(system, 'early/')).toEqual(['early/a.txt']);
    expect(await system.reread(file)).toMatchObject({
      path: 'early/a.txt',
      size: 5,
      fields: { vendor: 'Acme' },
    });
  });

  test('does not delete what was put over the source after the copy', async () => {
    const file = await system.addFile('late/a.txt', { vendor: 'Acme' });
    const deleting = system.hold({ principal: 'api', operation: 'DeleteObject' });
    const moved = move(file, 'late/b.txt');
    await deleting.reached;
    await system.putObject('late/a.txt', 'newer!');
    deleting.release();
    await moved;
    await passTime(system);
    expect(await system.searchAll({ folder: 'late/' })).toMatchObject([
      { path: 'late/a.txt', size: 6, fields: {} },
      { path: 'late/b.txt', id: file.id, fields: { vendor: 'Acme' } },
    ]);
  });

  test('does not replace an object of the same size that took the destination meanwhile', async () => {
    const file = await system.addFile('taken/a.txt', undefined, 'mine');
    const copying = system.hold({ principal: 'api', operation: 'CopyObject' });
    const refused = refusal(move(file, 'taken/b.txt'));
    await copying.reached;
    await system.putObject('taken/b.txt', 'hers');
    copying.release();
    expect((await refused).code).toBe('destination_exists');
    await passTime(system);
    expect(await pathsIn(system, 'taken/')).toEqual(['taken/a.txt', 'taken/b.txt']);
    expect((await readObject(system, 'taken/b.txt')).bytes.toString()).toBe('hers');
  });

  test('is not disturbed by ingest seeing its copy before the record has moved', async () => {
    const file = await system.addFile('seen/a.txt', { vendor: 'Acme' });
    await events.begin();
    const copied = system.hold({ principal: 'api', operation: 'CopyObject' }, { after: true });
    const moved = move(file, 'seen/b.txt');
    await copied.reached;
    await passTime(system);
    await system.change(file, { set: { vendor: 'Meanwhile' } });
    copied.release();
    expect(await moved).toMatchObject({ id: file.id, fields: { vendor: 'Meanwhile' } });
    await passTime(system);
    expect(events.ofFiles()).toEqual(['file.fields_changed seen/a.txt', 'file.moved seen/b.txt']);
  });

  test.each([
    ['before the copy', { operation: 'CopyObject' }],
    ['before the record moves', { operation: 'PutItem', text: 'file.moved' }],
    ['before the source goes', { operation: 'DeleteObject' }],
  ])('is finished when it is cut short %s', async (name, call) => {
    const file = await system.addFile(`cut/${name}/a.txt`, { vendor: 'Acme' });
    await events.begin();
    system.fail({ principal: 'api', ...call });
    expect((await refusal(move(file, `cut/${name}/b.txt`))).status).toBe(500);
    await system.tick();
    await passTime(system);
    expect(await keysUnder(system, `cut/${name}/`)).toEqual([`cut/${name}/b.txt`]);
    expect(await system.reread(file)).toMatchObject({
      path: `cut/${name}/b.txt`,
      fields: { vendor: 'Acme' },
    });
    expect(events.ofFiles()).toEqual([`file.moved cut/${name}/b.txt`]);
  });
});

test('each action takes effect once for one operation, and keeps its causes', async () => {
  const services = system.services();
  const causes = [{ automation: 'filer', run: 'r1' }];
  const author = (id) => ({
    caller: SYSTEM,
    source: 'automation',
    by: 'filer',
    user: null,
    causes,
    operation: { id, durable: true },
  });
  const actions = [
    () =>
      putFile(services, author('put'), {
        share: 'files',
        path: 'once/a.txt',
        body: 'once',
        fields: { vendor: 'Acme' },
        attributes: { from: 'x' },
      }),
    ([file]) => copyFile(services, author('copy'), file.id, { path: 'once/copy.txt' }),
    ([file]) => moveFile(services, author('move'), file.id, { path: 'once/b.txt' }),
    ([file]) => deleteFile(services, author('delete'), file.id),
    () => makeFolder(services, author('folder'), { share: 'files', path: 'once/empty/' }),
  ];
  await events.begin();
  const results = [];
  for (const action of actions) results.push(await action(results));
  for (const [index, action] of actions.entries()) expect((await action(results)).id).toBe(results[index].id);
  await passTime(system);

  expect(results[1]).toMatchObject({ fields: { vendor: 'Acme' }, attributes: { from: 'x' } });
  expect(await keysUnder(system, 'once/')).toEqual(['once/copy.txt', 'once/empty/']);
  const caused = events.all().filter((event) => event.by === 'filer');
  expect(caused.map(({ type }) => type).sort()).toEqual([
    'file.copied',
    'file.deleted',
    'file.moved',
    'file.uploaded',
    'folder.created',
  ]);
  expect(caused.map((event) => event.causes)).toEqual(Array(5).fill(causes));
  expect(events.ofFiles()).toHaveLength(4);
});

test('a blocking automation is heard before any object is touched', async () => {
  const file = await system.addFile('guarded/a.txt', { vendor: 'Acme' });
  const code = `if (event.type !== 'file.copied') throw new Error('Not here'); file.fields.vendor = 'Rewritten'`;
  const trigger = {
    type: 'event',
    events: ['file.moved', 'file.copied', 'file.deleted'],
    path: 'guarded/',
    blocking: true,
  };
  const params = { key: 'guard' };
  await system.api.automations.put({
    params,
    body: { name: 'Guard', trigger, steps: [{ type: 'script', code }] },
  });
  expect((await refusal(move(file, 'guarded/b.txt'))).detail).toContain('Not here');
  expect((await refusal(system.api.files.delete({ params: file }))).detail).toContain('Not here');
  expect((await copy(file, 'guarded/c.txt')).fields).toEqual({ vendor: 'Rewritten' });
  expect(await keysUnder(system, 'guarded/')).toEqual(['guarded/a.txt', 'guarded/c.txt']);
  await system.api.automations.delete({ params });
});

describe('a folder', () => {
  async function fill(root) {
    const file = await system.addFile(`${root}sub/a.txt`, { vendor: 'File' });
    await system.putObject(`${root}b.txt`);
    await system.putObject(`${root}.DS_Store`);
    await system.api.folders.create({ body: { share: 'files', path: `${root}empty/` } });
    const sub = await system.change(await system.lookup(`${root}sub/`), { set: { vendor: 'Folder' } });
    await events.begin();
    return { file, sub };
  }
  const KEYS = ['.DS_Store', 'b.txt', 'empty/', 'sub/a.txt'];

  test('moves as a job, with ids, values, empty folders, ignored objects and grants', async () => {
    const { file, sub } = await fill('tree/');
    const cat = await system.addUser('cat', { grants: { 'tree/sub/': 'read' } });
    const job = await system.api.folders.move({
      body: { share: 'files', path: 'tree/', to: { path: 'wood/tree/' } },
      wait: 25,
    });
    expect(job).toMatchObject({
      status: 'succeeded',
      result: { files: 3, folders: 3, failed: 0 },
      errors: [],
    });
    await passTime(system);

    expect(await keysUnder(system, 'wood/')).toEqual(KEYS.map((key) => `wood/tree/${key}`));
    expect(await keysUnder(system, 'tree/')).toEqual([]);
    expect(await pathsIn(system, '')).not.toContain('tree/');
    expect(await pathsIn(system, 'wood/tree/')).toEqual([
      'wood/tree/b.txt',
      'wood/tree/empty/',
      'wood/tree/sub/',
    ]);
    expect(await system.reread(sub)).toMatchObject({ path: 'wood/tree/sub/', fields: { vendor: 'Folder' } });
    expect(await system.reread(file, cat)).toMatchObject({
      path: 'wood/tree/sub/a.txt',
      fields: { vendor: 'File' },
    });
    expect(events.ofFiles()).toEqual(['file.moved wood/tree/b.txt', 'file.moved wood/tree/sub/a.txt']);
    const ofFolders = events.all().filter(({ type }) => type.startsWith('folder.'));
    expect(ofFolders.map(({ type }) => type).sort()).toEqual([
      'folder.created',
      'folder.moved',
      'folder.moved',
      'folder.moved',
    ]);
  });

  test('is copied and deleted by its id, and a slice that fails is done again', async () => {
    const { sub } = await fill('orig/');
    const { id } = await system.lookup('orig/');
    system.fail({ principal: 'jobs', operation: 'CopyObject' }, 1);
    const started = await system.http('POST', `/v1/files/${id}/copy`, { body: { path: 'twin/' } });
    expect(started).toMatchObject({ status: 202, body: { type: 'copyFolder' } });
    await system.hurry();
    expect((await system.api.jobs.get({ params: started.body })).result).toEqual({
      files: 3,
      folders: 3,
      failed: 0,
    });
    expect(await keysUnder(system, 'twin/')).toEqual(KEYS.map((key) => `twin/${key}`));
    expect((await system.lookup('twin/sub/')).fields).toEqual({ vendor: 'Folder' });
    expect((await system.lookup('twin/sub/a.txt')).fields).toEqual({ vendor: 'File' });

    const deleted = await system.http('DELETE', `/v1/files/${id}`, { headers: { prefer: 'wait=25' } });
    expect(deleted).toMatchObject({ status: 202, body: { status: 'succeeded' } });
    await passTime(system);
    expect(await keysUnder(system, 'orig/')).toEqual([]);
    expect(await pathsIn(system, '')).not.toContain('orig/');
    expect((await refusal(system.reread(sub))).status).toBe(404);
  });

  test('goes neither into itself nor, without overwrite, into one that exists', async () => {
    await system.addFile('left/a.txt', { vendor: 'Left' });
    await system.addFile('right/a.txt');
    await system.addFile('right/b.txt');
    const to = (path, more = {}) =>
      system.api.folders.move({ body: { share: 'files', path: 'left/', to: { path }, ...more }, wait: 25 });
    expect((await refusal(to('left/in/'))).code).toBe('nested_folders');
    expect((await refusal(to('right/'))).code).toBe('destination_exists');
    expect((await refusal(system.api.folders.delete({ body: { share: 'files', path: '' } }))).code).toBe(
      'root_folder',
    );
    expect((await to('right/', { overwrite: true })).status).toBe('succeeded');
    expect(await pathsIn(system, 'right/')).toEqual(['right/a.txt', 'right/b.txt']);
    expect((await system.lookup('right/a.txt')).fields).toEqual({ vendor: 'Left' });
    expect(await pathsIn(system, '')).not.toContain('left/');
  });

  test('that is merged into another gives its mover no rights there', async () => {
    await system.addFile('own/a.txt');
    await system.addFile('common/b.txt');
    const dan = await system.addUser('dan', { grants: { 'own/': 'admin', 'common/': 'write' } });
    const body = { share: 'files', path: 'own/', to: { path: 'common/' }, overwrite: true };
    expect((await dan.folders.move({ body, wait: 25 })).result).toMatchObject({ files: 1 });
    const grant = { share: 'files', path: 'common/', subject: 'everyone', access: 'read' };
    expect((await refusal(dan.grants.put({ body: grant }))).status).toBe(403);
  });
});
