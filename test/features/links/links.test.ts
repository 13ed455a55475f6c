import { beforeAll, describe, expect, test } from 'vitest';
import { MAX_ATTEMPTS } from '../../../shared/features/links/passwords.ts';
import { conformingFetch } from '../../support/conformance.ts';
import { refusal } from '../../support/driver.ts';
import { recordEvents } from '../../support/files.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const events = recordEvents(system);
beforeAll(() =>
  system.defineSchema([
    { key: 'position', type: 'number' },
    { key: 'secret', type: 'string', permissions: [] },
  ]),
);

function link({ id }, more = {}, api = system.api) {
  return api.links.create({
    params: { id },
    body: { expiresAt: new Date(Date.now() + 3_600_000).toISOString(), ...more },
  });
}

function open({ token }, body = {}) {
  return system.api.links.open({ params: { token }, body });
}

test('sharing with a group gives that file alone, fires file.shared, and can be taken back', async () => {
  const [file, other] = [await system.addFile('team/a.txt'), await system.addFile('team/a.txt.bak')];
  const ann = await system.addUser('ann', { groups: ['sales'] });
  await events.begin();
  await system.api.links.share({ params: file, body: { subject: 'group:sales' } });
  expect((await system.reread(file, ann)).id).toBe(file.id);
  expect((await refusal(system.reread(other, ann))).status).toBe(404);
  expect((await refusal(link(file, {}, ann))).status).toBe(403);
  expect(events.all().filter(({ file }) => file)).toMatchObject([
    { type: 'file.shared', subject: 'group:sales', user: 'admin' },
  ]);

  await system.api.links.share({ params: file, body: { subject: 'group:sales', access: null } });
  expect((await refusal(system.reread(file, ann))).status).toBe(404);
});

describe('a public link', () => {
  test('downloads without a token, follows a move, and ends when it is revoked', async () => {
    const file = await system.addFile('public/a.txt', undefined, 'for all');
    await events.begin();
    const made = await link(file);
    await system.api.files.move({ params: file, body: { path: 'public/b.txt' } });
    expect(await (await conformingFetch(`${made.url}?utm_source=mail`)).text()).toBe('for all');
    await system.settle();
    expect(events.ofFiles()).toEqual([
      'file.downloaded public/b.txt',
      'file.moved public/b.txt',
      'file.shared public/a.txt',
    ]);
    expect((await system.api.links.list({ params: file })).items).toMatchObject([
      { id: made.id, hasPassword: false },
    ]);

    await system.api.links.revoke({ params: made });
    expect((await conformingFetch(made.url)).status).toBe(404);
    expect((await system.api.links.list({ params: file })).items).toEqual([]);
  });

  test("ends at its time, and with its maker's access", async () => {
    const file = await system.addFile('ending/a.txt');
    expect((await refusal(link(file, { expiresAt: '2020-01-01T00:00:00Z' }))).status).toBe(422);
    const brief = await link(file, { expiresAt: new Date(Date.now() + 4000).toISOString() });
    const made = await link(file, {}, await system.addUser('bob', { grants: { 'ending/': 'admin' } }));
    expect((await open(made)).name).toBe('a.txt');
    await system.api.grants.put({
      body: { share: 'files', path: 'ending/', subject: 'user:bob', access: 'read' },
    });
    expect((await refusal(open(made))).status).toBe(404);
    await expect
      .poll(async () => (await conformingFetch(brief.url, { redirect: 'manual' })).status)
      .toBe(404);
  });

  test('to a folder asks for its password, shows names as text, and leads nowhere outside', async () => {
    await system.addFile('box/in/<img src=x onerror=y>.txt', undefined, 'inside');
    await system.addFile('box/outside.txt');
    const made = await link(await system.lookup('box/in/'), { password: 'sésame' });
    const asked = await conformingFetch(made.url);
    expect([asked.status, await asked.text()]).toEqual([401, expect.stringContaining('type="password"')]);

    const listed = await conformingFetch(made.url, {
      method: 'POST',
      body: new URLSearchParams({ password: 'se\u0301same' }),
    });
    const html = await listed.text();
    expect(listed.headers.get('content-security-policy')).toContain("default-src 'none'");
    expect(html).not.toContain('<img');
    const href = /href="(\?path=[^"]+)"/.exec(html)[1].replaceAll('&#38;', '&');
    expect(await (await conformingFetch(`${made.url}${href}`)).text()).toBe('inside');
    expect((await conformingFetch(`${made.url}${href.replace(/pass=\d/, 'pass=9')}`)).status).toBe(401);
    expect((await refusal(open(made, { password: 'sésame', path: '../outside.txt' }))).status).toBe(404);
  });

  test('counts wrong passwords, even when they come at once, and not right ones', async () => {
    const made = await link(await system.addFile('guarded.txt'), { password: 'right' });
    await open(made, { password: 'right' });
    const tries = Array.from({ length: MAX_ATTEMPTS + 3 }, () => refusal(open(made, { password: 'wrong' })));
    const codes = (await Promise.all(tries)).map(({ code }) => code);
    expect(codes.filter((code) => code === 'wrong_password')).toHaveLength(MAX_ATTEMPTS);
    expect(await refusal(open(made, { password: 'right' }))).toMatchObject({
      status: 429,
      code: 'too_many_attempts',
    });
  });
});

test.each([
  ['page.html', 'text/html', undefined],
  ['drawing.svg', 'image/svg+xml', undefined],
  ['disguised.png', 'text/html', 'image/png'],
  ['scan', 'application/pdf', 'application/pdf'],
  ['notes.txt', 'binary/octet-stream', 'text/plain; charset=utf-8'],
])(
  '%s, put as %s, is an attachment on another origin, and has the preview %s',
  async (name, ContentType, shown) => {
    await system.putObject(name, `<script>${name}</script>`, { ContentType, ContentDisposition: 'inline' });
    const { url, previewUrl } = await system.api.files.download({ params: await system.lookup(name) });
    expect(new URL(url).origin).not.toBe(system.connection.url);
    expect((await conformingFetch(url)).headers.get('content-disposition')).toMatch(/^attachment/);
    expect(previewUrl && (await conformingFetch(previewUrl)).headers.get('content-type')).toBe(shown);
  },
);

describe('the folder tree', () => {
  const tree = (query, api = system.api) =>
    api.folders.tree({ query: { share: 'files', path: 'tree/', ...query } });
  const names = ({ folders }) => folders.map(({ name }) => name);

  beforeAll(async () => {
    for (const path of ['top.txt', 'ch 10/a', 'ch 10/b', 'ch 10/.DS_Store', 'ch 2/x/y/c', 'intro/d'])
      await system.putObject(`tree/${path}`);
    await system.settle();
    await system.change(await system.lookup('tree/intro/'), { set: { position: 1, secret: 'x' } });
    await system.change(await system.lookup('tree/ch 10/'), { set: { position: 2 } });
  });

  test('nests to a depth, with counts and the chosen fields', async () => {
    const answer = await tree({ depth: 2, fields: 'position' });
    expect(answer).toMatchObject({ fileCount: 1, folderCount: 3, truncated: false });
    expect(answer.folders).toMatchObject([
      { name: 'ch 2', fileCount: 0, folders: [{ path: 'tree/ch 2/x/', folderCount: 1 }] },
      { name: 'ch 10', fileCount: 2, folders: [] },
      { name: 'intro', fileCount: 1 },
    ]);
    expect(answer.folders[0].folders[0].folders).toBeUndefined();
    expect(answer.folders[2].fields).toEqual({ position: 1 });
  });

  test('orders by a field, with unset values last', async () => {
    expect(names(await tree({ sort: 'position' }))).toEqual(['intro', 'ch 10', 'ch 2']);
    expect(names(await tree({ sort: '-position' }))).toEqual(['ch 10', 'intro', 'ch 2']);
  });

  test('shows a user the way to their folders, and nothing else', async () => {
    const cat = await system.addUser('cat', { grants: { 'tree/ch 2/x/': 'read' } });
    expect(await tree({ depth: 3 }, cat)).toMatchObject({
      fileCount: 0,
      folders: [{ name: 'ch 2', folders: [{ name: 'x', folders: [{ name: 'y', fileCount: 1 }] }] }],
    });
    expect((await refusal(tree({ sort: 'secret' }, cat))).code).toBe('unknown_field');
    expect((await refusal(tree({ path: 'tree/intro/' }, cat))).status).toBe(404);
  });
});
