import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { writeFile } from '../../../shared/core/files/write.ts';
import { bucketAuthor } from '../../../shared/model/files/record.ts';
import { DAY } from '../../../shared/util/time.ts';
import { refusal } from '../../support/driver.ts';
import {
  contentsOf,
  download,
  keysUnder,
  passTime,
  recordEvents,
  versionsUnder,
} from '../../support/files.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const events = recordEvents(system);
beforeAll(() => system.defineSchema([{ key: 'vendor', type: 'string' }]));

const trashIn = (folder, api = system.api) =>
  system.everyPage((cursor) => api.trash.list({ query: { share: 'files', folder, cursor, limit: 2 } }));
const pathsInTrash = async (folder, api = undefined) => (await trashIn(folder, api)).map(({ path }) => path);
const restore = ({ id }, body = {}, api = system.api) => api.trash.restore({ params: { id }, body });
const remove = ({ id }, api = system.api) => api.files.delete({ params: { id } });

async function finished(method, path, body = undefined) {
  const answer = await system.http(method, path, { body, headers: { prefer: 'wait=25' } });
  expect(answer).toMatchObject({ status: 202, body: { status: 'succeeded' } });
  return answer.body;
}

test.each([
  ['api', (file) => remove(file), 'admin'],
  ['tool', (file) => system.deleteObject(file.path).then(() => passTime(system)), null],
])(
  'a file that is deleted by %s comes back with content, id, values, versions and history',
  async (name, act, by) => {
    await system.addFile(`${name}/a é+.txt`, { vendor: 'Acme' }, `${name} one`);
    const file = await system.addFile(`${name}/a é+.txt`, undefined, `${name} two`);
    await system.addFile(`${name}/stays.txt`);
    await act(file);
    expect(await trashIn(`${name}/`)).toMatchObject([{ id: file.id, fields: file.fields, deletedBy: by }]);

    await events.begin();
    expect(await restore(file)).toMatchObject({ id: file.id, path: file.path, origins: file.origins });
    await passTime(system);
    expect(await contentsOf(system.api, file)).toEqual([`${name} two`, `${name} one`]);
    expect(await versionsUnder(system, file.path)).toEqual([`${name} one`, `${name} two`]);
    expect((await system.historyOf(file)).length).toBe(5);
    expect(events.ofFiles().filter((line) => !line.includes('downloaded'))).toEqual([
      `file.uploaded ${file.path}`,
    ]);
    expect(await trashIn(`${name}/`)).toEqual([]);
    expect((await refusal(restore(file))).code).toBe('not_deleted');
  },
);

test('an occupied path is refused, and another can be given', async () => {
  const file = await system.addFile('taken/a.txt', { vendor: 'Acme' }, 'first');
  await remove(file);
  const other = await system.addFile('taken/a.txt', undefined, 'second');
  expect(await refusal(restore(file))).toMatchObject({ status: 409, code: 'destination_exists' });
  expect((await restore(file, { path: 'taken/back/' })).path).toBe('taken/back/a.txt');
  await passTime(system);
  expect([await contentsOf(system.api, file), await contentsOf(system.api, other)]).toEqual([
    ['first'],
    ['second'],
  ]);
});

test('a file that a move overwrote is in the trash, and removing it leaves the other whole', async () => {
  const [under, over] = [
    await system.addFile('over/a', undefined, 'under'),
    await system.addFile('over/b', undefined, 'over'),
  ];
  await system.api.files.move({ params: { id: over.id }, body: { path: under.path, overwrite: true } });
  expect(await contentsOf(system.api, over)).toEqual(['over']);
  await system.api.trash.purge({ params: { id: under.id } });
  await passTime(system);
  expect(await versionsUnder(system, 'over/')).toEqual(['over']);
});

test('of two restores at once, one brings the file back', async () => {
  const file = await system.addFile('twice/a.txt');
  await remove(file);
  const results = await Promise.allSettled(['twice/b', 'twice/c'].map((path) => restore(file, { path })));
  expect(results.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  expect(await keysUnder(system, 'twice/')).toHaveLength(1);
});

test.each([
  ['job', (folder) => finished('DELETE', `/v1/files/${folder.id}`), 'admin'],
  [
    'outside',
    async (folder) => {
      for (const key of await keysUnder(system, folder.path)) await system.deleteObject(key);
      await passTime(system);
    },
    null,
  ],
])(
  'a folder that is deleted (%s) comes back whole, without what was deleted before',
  async (name, act, by) => {
    const files = [];
    for (const path of ['a', 'sub/b', 'sub/deep/c', 'earlier'])
      files.push(await system.addFile(`${name}/${path}`, { vendor: path }));
    await remove(files.pop());
    const folders = [await system.lookup(`${name}/`), await system.lookup(`${name}/sub/`)];
    await act(folders[0]);
    expect((await trashIn(`${name}/`))[0]).toMatchObject({ id: folders[0].id, deletedBy: by });

    const job = await finished('POST', `/v1/files/${folders[0].id}/restore`, {});
    expect(job.result).toEqual({ files: 3, folders: 3, failed: 0 });
    await passTime(system);
    for (const file of [...files, ...folders])
      expect(await system.lookup(file.path)).toMatchObject({ id: file.id, fields: file.fields });
    expect(await download(system.api, files[2])).toBe(`content of ${files[2].path}`);
    expect(await pathsInTrash(`${name}/`)).toEqual([`${name}/earlier`]);
  },
);

test("a folder's own values come back, also under another path, and an emptied folder gets its files", async () => {
  const file = await system.addFile('valued/a');
  const folder = await system.change(await system.lookup('valued/'), { set: { vendor: 'Own' } });
  await finished('DELETE', `/v1/files/${folder.id}`);
  await system.addFile('valued/new');
  expect((await refusal(restore(folder))).code).toBe('destination_exists');
  await finished('POST', `/v1/files/${folder.id}/restore`, { path: 'again/' });
  expect(await system.lookup('again/')).toMatchObject({ id: folder.id, fields: { vendor: 'Own' } });

  for (const key of await keysUnder(system, 'again/')) await system.deleteObject(key);
  await passTime(system);
  await finished('POST', `/v1/files/${folder.id}/restore`, {});
  expect((await system.reread(file)).path).toBe('again/a');
});

test('a folder gets its category back, and its grants from one who manages it', async () => {
  await system.defineSchema(
    [{ key: 'vendor', type: 'string' }],
    [
      { key: 'all', match: {}, fields: ['vendor'] },
      { key: 'bills', fields: ['vendor'] },
    ],
  );
  const writer = await system.addUser('writer', { grants: { '': 'write' } });
  const cleo = await system.addUser('cleo', { grants: { 'by-admin/': 'read', 'by-writer/': 'read' } });
  for (const [path, api, isGranted] of [
    ['by-admin/', system.api, true],
    ['by-writer/', writer, false],
  ]) {
    const file = await system.addFile(`${path}a`);
    const folder = await system.lookup(path);
    await system.api.categories.assign({ body: { share: 'files', path, category: 'bills' } });
    await finished('DELETE', `/v1/files/${folder.id}`);
    await system.http('POST', `/v1/files/${folder.id}/restore`, {
      body: {},
      token: api.token,
      headers: { prefer: 'wait=25' },
    });
    expect(await system.api.categories.ofFolder({ query: { share: 'files', path } })).toMatchObject({
      category: 'bills',
    });
    expect((await system.http('GET', `/v1/files/${file.id}`, { token: cleo.token })).status).toBe(
      isGranted ? 200 : 404,
    );
  }
});

test('a folder that a move has emptied is not in the trash', async () => {
  const file = await system.addFile('emptied/from/a');
  await system.api.files.move({ params: { id: file.id }, body: { path: 'emptied/to/' } });
  await passTime(system);
  expect(await trashIn('emptied/')).toEqual([]);
});

test('removing for good frees the disk, and ends the record and its history', async () => {
  const onDisk = () => {
    const folder = join(system.folder, 'objects');
    return readdirSync(folder).filter((name) =>
      readFileSync(join(folder, name), 'utf8').startsWith('to be purged'),
    );
  };
  await system.putObject('purged/in/a', 'to be purged 1');
  await system.addFile('purged/in/a', undefined, 'to be purged 2');
  const file = await system.addFile('purged/in/a', { vendor: 'Acme' }, 'to be purged 3');
  await system.api.files.move({ params: { id: file.id }, body: { path: 'purged/in/b' } });
  const folder = await system.lookup('purged/in/');
  await finished('DELETE', `/v1/files/${folder.id}`);
  await passTime(system);
  expect(onDisk()).toHaveLength(3);

  await finished('DELETE', `/v1/trash/${folder.id}`);
  expect(onDisk()).toEqual([]);
  expect(await pathsInTrash('purged/in/')).toEqual([]);
  expect((await refusal(restore(file))).status).toBe(404);
  expect((await refusal(system.historyOf(file))).status).toBe(404);
  expect((await system.addFile('purged/in/b', undefined, 'to be purged 3')).fields).toEqual({});
});

test('people see, restore and remove only where they may', async () => {
  const [open, closed] = [await system.addFile('rights/open/a'), await system.addFile('rights/closed/a')];
  const ann = await system.addUser('ann', { grants: { 'rights/open/': 'write' } });
  await remove(open, ann);
  await remove(closed);
  expect(await trashIn('', ann)).toMatchObject([{ id: open.id, deletedBy: 'ann' }]);
  expect((await refusal(restore(closed, { path: 'rights/open/b' }, ann))).status).toBe(404);
  expect((await refusal(restore(open, { path: 'rights/closed/b' }, ann))).status).toBe(403);
  expect((await refusal(ann.trash.purge({ params: { id: open.id } }))).status).toBe(403);
});

test('a restore brings back neither a public link nor a grant on the file', async () => {
  const file = await system.addFile('shared/a.txt');
  const params = { id: file.id };
  const bob = await system.addUser('bob');
  await system.api.links.share({ params, body: { subject: 'user:bob', access: 'read' } });
  const { url } = await system.api.links.create({
    params,
    body: { expiresAt: new Date(Date.now() + DAY).toISOString() },
  });
  await remove(file);
  await restore(file);
  expect((await refusal(system.reread(file, bob))).status).toBe(404);
  expect((await fetch(url)).status).toBe(404);
});

/** Makes it as if the file had been deleted that many days ago. */
function age({ id }, days) {
  const earlier = (time) => time && new Date(Date.parse(time) - days * DAY).toISOString();
  return writeFile(system.services(), {
    id,
    author: bucketAuthor(),
    includeDeleted: true,
    plan: ({ deletedAt, keptUntil }) => ({
      event: 'file.deleted',
      facts: { deletedAt: earlier(deletedAt), keptUntil: earlier(keptUntil) },
    }),
  });
}

test('the trash holds a file for trashDays, also beyond 30', async () => {
  await system.api.system.updateSettings({ body: { trashDays: 60 } });
  const [kept, lost] = [await system.addFile('aged/kept'), await system.addFile('aged/lost')];
  for (const file of [kept, lost]) await remove(file).then(() => age(file, 45));
  await passTime(system);
  expect((await restore(kept)).path).toBe(kept.path);
  expect(await pathsInTrash('aged/')).toContain(lost.path);

  await system.api.system.updateSettings({ body: { trashDays: 40 } });
  expect(await pathsInTrash('aged/')).not.toContain(lost.path);
  expect((await refusal(restore(lost))).status).toBe(404);
});
