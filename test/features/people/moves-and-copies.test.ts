import { beforeAll, describe, expect, test } from 'vitest';
import {
  at,
  grant,
  grantsUnder,
  link,
  moveFolder,
  OPEN,
  onlyFor,
  openLink,
  statusOf,
} from '../../support/access.ts';
import { moveObject, passTime } from '../../support/files.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const FIELDS = [
  { key: 'note', type: 'string', permissions: OPEN },
  { key: 'salary', type: 'number', permissions: onlyFor('group:hr') },
];
let outsider;

beforeAll(async () => {
  const categories = ['strict', 'lax'].map((key) => ({ key, fields: [] }));
  await system.defineSchema(FIELDS, [{ key: 'all', match: {}, fields: ['note', 'salary'] }, ...categories]);
  outsider = await system.addUser('outsider');
});

const assign = (path, category, api = system.api) =>
  api.categories.assign({ body: { ...at(path), category }, wait: 25 });
const categoryOf = async (path) => (await system.api.categories.ofFolder({ query: at(path) })).category;
const codesOf = ({ result }) => result.warnings.map(({ code }) => code).sort();

async function arrive(path, content) {
  await system.putObject(path, content);
  await passTime(system);
  return system.lookup(path);
}

test('a delete ends a file’s links for good, wherever its bytes come back', async () => {
  const form = await system.addFile('public/form.txt', undefined, 'an empty form');
  const dead = await link(system.api, form);
  await system.api.files.delete({ params: form });
  const back = await arrive('review/form.txt', 'an empty form');
  expect(back.id).toBe(form.id);

  expect(await openLink(system, dead)).toBe(404);
  expect((await system.api.links.list({ params: back })).items).toEqual([]);
  expect(await openLink(system, await link(system.api, back))).toBe(200);
});

describe('a move', () => {
  test('of a folder takes no grant, link or category to where its mover could not have made it', async () => {
    const pat = await system.addUser('pat', { grants: { 'pat/': 'admin', 'finance/': 'write' } });
    await assign('finance/', 'strict');
    const file = await system.addFile('pat/sub/a.txt');
    const folder = await system.lookup('pat/sub/');
    await assign('pat/sub/', 'lax', pat);
    await grant(pat, 'pat/sub/', 'user:outsider', 'read');
    await grant(pat, 'pat/sub/', 'user:pat', 'admin');
    await pat.links.share({ params: file, body: { subject: 'user:outsider' } });
    const links = [await link(pat, folder), await link(system.api, folder), await link(system.api, file)];

    const job = await moveFolder(pat, 'pat/sub/', 'finance/sub/');
    expect(job).toMatchObject({ status: 'succeeded', errors: [] });
    expect(codesOf(job)).toEqual([
      'category_stayed',
      'grant_ended',
      'grant_stayed',
      'grant_stayed',
      'link_ended',
      'link_ended',
    ]);
    expect(JSON.stringify(job.result)).toContain('user:outsider');
    expect(await grantsUnder(system, 'finance/sub/')).toEqual([]);
    expect(await grantsUnder(system, 'pat/sub/')).toEqual([
      'pat/sub/ user:outsider read',
      'pat/sub/ user:pat admin',
    ]);
    expect(await categoryOf('finance/sub/')).toBe('strict');
    expect(await statusOf(system.reread(file, outsider))).toBe(404);

    await grant(system.api, 'finance/', 'user:pat', 'admin');
    for (const ended of links) expect(await openLink(system, ended)).toBe(404);
  });

  test('by one who manages both places takes them all along', async () => {
    const max = await system.addUser('max', { grants: { 'max/': 'admin' } });
    const [file, single] = [await system.addFile('max/a/in/f.txt'), await system.addFile('max/a/single.txt')];
    await grant(max, 'max/a/in/', 'user:outsider', 'read');
    await max.links.share({ params: single, body: { subject: 'user:outsider' } });
    await assign('max/a/', 'lax', max);
    const made = await link(max, await system.lookup('max/a/'));

    expect((await moveFolder(max, 'max/a/', 'max/b/')).result).toEqual({ files: 2, folders: 2, failed: 0 });
    expect(await grantsUnder(system, 'max/a/')).toEqual([]);
    for (const moved of [file, single]) expect(await statusOf(system.reread(moved, outsider))).toBe(200);
    expect(await openLink(system, made, 'single.txt')).toBe(200);
    expect([await categoryOf('max/a/'), await categoryOf('max/b/')]).toEqual([null, 'lax']);
  });

  test('of one file by a writer ends its grants and links', async () => {
    const writer = await system.addUser('writer', { grants: { 'desk/': 'write' } });
    const file = await system.addFile('desk/out/a.txt');
    await system.api.links.share({ params: file, body: { subject: 'user:outsider' } });
    const made = await link(system.api, file);
    await writer.files.move({ params: file, body: { path: 'desk/closed/a.txt' } });
    expect(await grantsUnder(system, 'desk/')).toEqual(['desk/ user:writer write']);
    expect(await openLink(system, made)).toBe(404);
  });
});

test('a folder’s category and grants outlast it, unless whoever deletes it could have removed them', async () => {
  const wes = await system.addUser('wes', { grants: { 'books/': 'write' } });
  await assign('books/old/', 'strict');
  await grant(system.api, 'books/old/', 'user:outsider', 'read');
  const remove = async (api) => {
    await system.addFile('books/old/a.txt');
    return api.folders.delete({ body: at('books/old/'), wait: 25 });
  };

  const job = await remove(wes);
  expect(codesOf(job)).toEqual(['category_stayed', 'grant_stayed']);
  // A writer may not list who has access.
  expect(JSON.stringify(job)).not.toContain('outsider');
  expect(await grantsUnder(system, 'books/old/')).toHaveLength(1);
  expect(await categoryOf('books/old/')).toBe('strict');

  await remove(system.api);
  expect(await grantsUnder(system, 'books/old/')).toEqual([]);
  expect(await categoryOf('books/old/')).toBeNull();
});

describe('the values of a closed file', () => {
  let ivy;
  beforeAll(async () => {
    ivy = await system.addUser('ivy', { grants: { 'open/': 'write' } });
  });
  const closed = async (name) => {
    const file = await system.addFile(`closed/${name}`, { note: 'private' }, `bytes of ${name}`);
    return system.api.files.updateAttributes({ params: file, body: { set: { remark: 'private' } } });
  };

  test('reach no object with its bytes in an open folder, whether it lives or is deleted', async () => {
    await closed('alive');
    const deleted = await closed('deleted');
    await system.api.files.delete({ params: deleted });
    for (const name of ['alive', 'deleted']) {
      const twin = await arrive(`open/${name}`, `bytes of ${name}`);
      expect(JSON.stringify([twin, await system.historyOf(twin)])).not.toContain('private');
    }
  });

  test('reach no object that an upload URL makes when it is used twice', async () => {
    await closed('twice');
    const body = 'bytes of twice';
    const { url, headers } = await ivy.files.upload({ body: { ...at('open/twice'), size: body.length } });
    await fetch(url, { method: 'PUT', headers, body: 'x'.repeat(body.length) });
    await ivy.files.delete({ params: await system.lookup('open/twice') });
    expect((await fetch(url, { method: 'PUT', headers, body })).status).toBe(200);
    await passTime(system);
    expect(JSON.stringify(await system.lookup('open/twice'))).not.toContain('private');
  });

  test('go with a copy that nobody new can read, and with a move', async () => {
    const file = await closed('kept');
    expect((await arrive('closed/deeper/kept', 'bytes of kept')).fields).toEqual({ note: 'private' });
    await moveObject(system, 'closed/kept', 'open/kept');
    await passTime(system);
    expect(await system.lookup('open/kept')).toMatchObject({ id: file.id, fields: { note: 'private' } });
  });

  test('that are hidden from whoever copies it stay out of the sight of new readers', async () => {
    const file = await system.addFile('board/pay.txt', { note: 'seen', salary: 91357 });
    const clerk = await system.addUser('clerk', { grants: { 'board/': 'write', 'staff/': 'write' } });
    await system.addUser('hilda', { groups: ['hr'], grants: { 'staff/': 'read' } });
    const copy = async (path) =>
      (await system.reread(await clerk.files.copy({ params: file, body: { path } }))).fields;
    expect(await copy('staff/pay.txt')).toEqual({ note: 'seen' });
    expect(await copy('board/again.txt')).toEqual({ note: 'seen', salary: 91357 });
  });
});
