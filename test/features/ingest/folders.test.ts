import { beforeAll, expect, test } from 'vitest';
import { upload } from '../../../shared/contract/upload.ts';
import { refusal } from '../../support/driver.ts';
import { copyObject, holdEvents, keysUnder, moveObject, passTime, pathsIn } from '../../support/files.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
beforeAll(() =>
  system.defineSchema(
    [{ key: 'vendor', type: 'string' }],
    [
      { key: 'all', match: {}, fields: ['vendor'] },
      { key: 'clients', fields: ['vendor'] },
    ],
  ),
);

const label = async (path, vendor) => system.change(await system.lookup(path), { set: { vendor } });
const categoryOf = async (path) =>
  (await system.api.categories.ofFolder({ query: { share: 'files', path } })).category;
const assign = (path) =>
  system.api.categories.assign({ body: { share: 'files', path, category: 'clients' } });

async function rename(from, to) {
  for (const key of await keysUnder(system, from)) await moveObject(system, key, key.replace(from, to));
}

test.each([
  ['as they happen', (from, to) => rename(from, to)],
  [
    'creates first',
    async (from, to) => {
      const held = holdEvents(system);
      await rename(from, to);
      const events = Object.groupBy(held.end(), (event) => JSON.parse(event)['detail-type']);
      for (const type of ['Object Created', 'Object Deleted']) {
        for (const event of events[type]) await held.deliver(event);
        await passTime(system);
      }
    },
  ],
])(
  'twins in a renamed folder are told apart by the rest of their paths, with events %s',
  async (name, move) => {
    const content = new Blob([`nda ${name}`]);
    const files = await Promise.all(
      Array.from({ length: 20 }, (_, index) =>
        upload(system.api, {
          share: 'files',
          path: `${name}/clients/${index}/legal/nda.txt`,
          content,
          fields: { vendor: `V${index}` },
        }),
      ),
    );
    await passTime(system);
    await move(`${name}/clients/`, `${name}/customers/`);
    await passTime(system);
    const found = await system.searchAll({ folder: `${name}/` });
    const line = ({ id, path, fields, flags }) =>
      `${id} ${path.replace('clients', 'customers')} ${fields.vendor} ${flags.length}`;
    expect(found.map(line).sort()).toEqual(files.map(line).sort());
  },
);

test("a renamed folder's values, category and empty files follow, and its admins are told of its grants", async () => {
  await system.addFile('old/sub/a.txt');
  await system.putObject('old/hollow/', Buffer.alloc(0));
  const empty = await system.addFile('old/empty.txt', { vendor: 'Empty' }, Buffer.alloc(0));
  const folders = [
    await label('old/', 'Top'),
    await label('old/sub/', 'Sub'),
    await label('old/hollow/', 'Hollow'),
  ];
  await assign('old/');
  const pat = await system.addUser('pat', { grants: { 'old/': 'admin' } });
  await rename('old/', 'new/');
  await passTime(system);

  for (const { id, path, fields } of [empty, ...folders]) {
    expect(await system.lookup(path.replace('old/', 'new/'))).toMatchObject({ id, fields });
  }
  expect(await categoryOf('new/')).toBe('clients');
  expect((await refusal(system.lookup('old/'))).status).toBe(404);
  expect((await refusal(system.reread(empty, pat))).status).toBe(404);
  expect((await system.lookup('new/')).flags).toMatchObject([{ code: 'grants_stayed' }]);
  expect((await pat.notifications.list()).items).toMatchObject([{ type: 'folder.grants_stayed' }]);
});

test('a folder that is copied, and deleted afterwards, is followed too', async () => {
  await system.addFile('slow/old/a.txt');
  const folder = await label('slow/old/', 'Top');
  await copyObject(system, 'slow/old/a.txt', 'slow/new/a.txt');
  await passTime(system);
  expect((await system.reread(folder)).path).toBe('slow/old/');
  await system.deleteObject('slow/old/a.txt');
  await passTime(system);
  expect((await system.reread(folder)).path).toBe('slow/new/');
});

test.each([
  ['into one that has other files', ['kept'], [], ['to/other']],
  ['while most of its files are deleted', ['kept'], ['x', 'y'], []],
])('a folder that is emptied %s keeps its values and category', async (name, moved, deleted, others) => {
  const root = `${name}/`;
  for (const path of [...[...moved, ...deleted].map((each) => `from/${each}`), ...others])
    await system.addFile(`${root}${path}`);
  const folder = await label(`${root}from/`, 'Stays');
  await assign(folder.path);
  for (const each of deleted) await system.deleteObject(`${root}from/${each}`);
  await rename(folder.path, `${root}to/`);
  await passTime(system);
  expect((await system.reread(folder)).path).toBe(folder.path);
  expect([(await system.lookup(`${root}to/`)).fields, await categoryOf(`${root}to/`)]).toEqual([{}, null]);
});

test.each([
  ['typed/dir', 'typed/', { ContentType: 'application/x-directory; charset=UTF-8' }],
  ['named/dir_$folder$', 'named/', {}],
])('the empty marker %s is a folder, for events, crawls and moves', async (key, root, more) => {
  await system.putObject(`${root}stays`);
  await system.putObject(key, Buffer.alloc(0), more);
  await passTime(system);
  const crawl = await system.api.shares.crawl({ params: { key: 'files' }, wait: 25 });
  expect(crawl.result.added).toBe(0);
  expect(await pathsIn(system, root)).toEqual([`${root}dir/`, `${root}stays`]);

  await system.deleteObject(key);
  await passTime(system);
  expect(await pathsIn(system, root)).toEqual([`${root}stays`]);

  await system.putObject(key, Buffer.alloc(0), more);
  await passTime(system);
  await system.api.folders.move({
    body: { share: 'files', path: `${root}dir/`, to: { path: `${root}moved/` } },
    wait: 25,
  });
  await passTime(system);
  expect(await keysUnder(system, root)).toEqual([`${root}moved/`, `${root}stays`]);
});
