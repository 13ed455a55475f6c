import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { putGrant } from '../../../shared/features/people/manage-grants.ts';
import { revokeToken } from '../../../shared/features/people/tokens.ts';
import { viewerOf } from '../../../shared/model/access/viewer.ts';
import { SYSTEM } from '../../../shared/model/files/caller.ts';
import { refusal } from '../../support/driver.ts';
import { textOf, useSystem } from '../../support/system.ts';

const system = useSystem();
const everyone = (...allow) => ({ subject: 'everyone', allow });
const FIELDS = [
  { key: 'vendor', type: 'string', permissions: [everyone('show', 'write', 'edit')] },
  {
    key: 'status',
    type: 'select',
    options: ['new', 'paid'],
    permissions: [everyone('show'), { subject: 'group:finance', allow: ['write', 'edit'] }],
  },
  { key: 'once', type: 'string', permissions: [everyone('show', 'write')] },
  { key: 'first', type: 'string', multiple: true, permissions: [everyone('show', 'write')] },
  { key: 'mend', type: 'string', permissions: [everyone('show', 'edit')] },
  { key: 'log', type: 'string', multiple: true, permissions: [everyone('show', 'append')] },
  { key: 'plain', type: 'string' },
  {
    key: 'locked',
    type: 'string',
    permissions: [{ subject: 'everyone', deny: ['show', 'write', 'edit', 'append'] }],
  },
];
const SALARY = {
  ...{ key: 'salary', type: 'number', filterable: true },
  permissions: [
    everyone('show', 'write', 'edit'),
    { subject: 'user:ivy', allow: ['show'] },
    { subject: 'group:interns', deny: ['show'] },
  ],
};

let fran;
let wes;
let rita;
let ivy;
beforeAll(async () => {
  await system.defineSchema(FIELDS);
  fran = await system.addUser('fran', { groups: ['finance'], grants: { '': 'write' } });
  wes = await system.addUser('wes', { grants: { '': 'write' } });
  rita = await system.addUser('rita', { groups: ['finance'], grants: { 'open/': 'read' } });
  ivy = await system.addUser('ivy', { groups: ['interns'], grants: { '': 'write' } });
});

const outcome = (file, body, api) =>
  system.change(file, body, api).then(
    () => 200,
    ({ status }) => status,
  );

test('all read the status, and only finance edits it, given write access to the file', async () => {
  const file = await system.addFile('open/status.pdf');
  expect(await outcome(file, { set: { status: 'new' } }, fran)).toBe(200);
  expect((await system.reread(file, wes)).fields).toEqual({ status: 'new' });
  expect(await refusal(system.change(file, { set: { status: 'paid', vendor: 'Acme' } }, wes))).toMatchObject({
    status: 403,
    errors: [{ field: 'status' }],
  });
  expect(await outcome(file, { set: { status: 'paid' } }, rita)).toBe(403);
  expect((await system.change(file, { set: { status: 'paid' } }, fran)).fields).toEqual({ status: 'paid' });
  expect((await wes.categories.fileSchema({ params: file })).properties.status).toMatchObject({
    readOnly: true,
    enum: ['new', 'paid'],
    displayOrder: 1,
  });
});

test('write fills what is empty, edit changes what is there, and by default nobody may do either', async () => {
  const file = await system.addFile('rights.pdf');
  const attempts = [
    [{ set: { once: 'a' } }, 200],
    [{ set: { once: 'b' } }, 403],
    [{ clear: ['once'] }, 403],
    [{ append: { first: ['a'] } }, 200],
    [{ append: { first: ['b'] } }, 403],
    [{ set: { mend: 'a' } }, 403],
    [{ set: { plain: 'a' } }, 403],
  ];
  for (const [body, status] of attempts)
    expect([body, await outcome(file, body, wes)]).toEqual([body, status]);
  await system.change(file, { set: { mend: 'a', locked: 'admins hold every right' } });
  expect((await system.change(file, { set: { mend: 'b' } }, wes)).fields).toEqual({
    once: 'a',
    first: ['a'],
    mend: 'b',
  });
});

test('an append-only log names who added each entry, and set, clear and remove cannot rewrite it', async () => {
  const file = await system.addFile('log.pdf');
  await system.change(file, { append: { log: ['checked'] } }, wes);
  const signed = await system.change(file, { append: { log: ['approved'] } }, fran);
  expect(signed.origins.log.entries).toEqual([
    { by: 'wes', at: expect.any(String) },
    { by: 'fran', at: signed.origins.log.at },
  ]);

  const rewrites = [
    { set: { log: ['forged'] } },
    { set: { log: ['approved', 'checked'] } },
    { set: { log: null } },
    { clear: ['log'] },
    { remove: { log: ['checked'] } },
    { remove: { log: ['checked'] }, append: { log: ['checked'] } },
  ];
  for (const body of rewrites) expect([body, await outcome(file, body, wes)]).toEqual([body, 403]);
  expect(await system.reread(file, fran)).toEqual(signed);
  expect((await system.change(file, { remove: { log: ['checked'] } })).origins.log.entries).toMatchObject([
    { by: 'fran' },
  ]);
});

test('interns get the answers that they would get if the field denied to them did not exist', async () => {
  const file = await system.addFile('hidden/pay.pdf', { vendor: 'Acme' });
  const search = (body) => ['POST', '/v1/search', { folder: 'hidden/', ...body }];
  const patch = (body) => ['PATCH', `/v1/files/${file.id}/fields`, body];
  const requests = [
    ...[
      '/v1/schema',
      '/v1/files?share=files&folder=hidden/',
      '/v1/files/lookup?share=files&path=hidden/pay.pdf',
    ].map((path) => ['GET', path]),
    ...['', '/schema', '/history', '/history?limit=1'].map((path) => ['GET', `/v1/files/${file.id}${path}`]),
    ...[
      {},
      { filter: { salary: { _gt: 1 } } },
      { filter: { salry: { _gt: 1 } } },
      { sort: ['salary'] },
      { facets: ['salary'] },
    ].map(search),
    ...[
      { set: { salary: 1 } },
      { set: { salary: 'x' } },
      { set: { salry: 1 } },
      { fill: { salary: 1 } },
      { clear: ['salary'] },
    ].map(patch),
    ['POST', '/v1/uploads', { share: 'files', path: 'hidden/new.pdf', size: 1, fields: { salary: 1 } }],
  ];
  const answers = async () => {
    await system.settle();
    const bodies = [];
    for (const [method, path, body] of requests)
      bodies.push((await system.http(method, path, { body, token: ivy.token })).body);
    return JSON.parse(JSON.stringify(bodies, (key, value) => (key === 'version' ? undefined : value)));
  };
  const without = await answers();

  const listed = FIELDS.map(({ key }) => key);
  await system.defineSchema(
    [SALARY, ...FIELDS],
    [{ key: 'all', match: {}, fields: [{ field: 'salary', required: true }, ...listed] }],
  );
  expect((await system.reread(file, wes)).flags).toEqual([{ field: 'salary', code: 'required_missing' }]);
  expect(await answers()).toEqual(without);
  await system.change(file, { set: { salary: 90_000 } });
  expect(await answers()).toEqual(without);
  expect((await system.reread(file, wes)).fields.salary).toBe(90_000);

  expect(await outcome(await system.addFile('other.pdf'), { set: { vendor: 'Not held up' } }, ivy)).toBe(200);
  await system.defineSchema(FIELDS);
  expect(await answers()).toEqual(without);
});

describe('grants', () => {
  test('cascade from a folder, and what lies outside does not exist', async () => {
    const [inside, outside] = [
      await system.addFile('open/deep/er.txt'),
      await system.addFile('opener/secret.txt'),
    ];
    await system.settle();
    expect((await system.reread(inside, rita)).id).toBe(inside.id);
    expect(await refusal(system.reread(outside, rita))).toEqual(
      await refusal(system.reread({ id: 'nothing' }, rita)),
    );
    const lookUp = (path) => refusal(rita.files.lookup({ query: { share: 'files', path } }));
    expect(await lookUp(outside.path)).toEqual(await lookUp('open/nothing'));
    expect((await rita.files.list({ query: { share: 'files' } })).items.map(({ path }) => path)).toEqual([
      'open/',
    ]);
    expect((await system.searchAll({}, rita)).every(({ path }) => path.startsWith('open/'))).toBe(true);
  });

  test('a folder admin grants and assigns within their folder only', async () => {
    const fay = await system.addUser('fay', { grants: { 'team/': 'admin' } });
    const grant = (path) =>
      fay.grants.put({ body: { share: 'files', path, subject: 'group:finance', access: 'read' } });
    const assign = (path) => fay.categories.assign({ body: { share: 'files', path, category: 'all' } });
    await Promise.all([grant('team/sub/'), assign('team/sub/')]);
    expect([(await refusal(grant(''))).status, (await refusal(assign('other/'))).status]).toEqual([403, 403]);
    expect((await fay.grants.list()).items.map(({ path }) => path).sort()).toEqual(['team/', 'team/sub/']);
  });

  test('a token or grant that another instance revokes stops working within 2 seconds', async () => {
    const file = await system.addFile('open/revoked.txt');
    const [byToken, byGrant] = [
      await system.addUser('tom', { grants: { '': 'read' } }),
      await system.addUser('gus', { grants: { '': 'read' } }),
    ];
    await Promise.all([system.reread(file, byToken), system.reread(file, byGrant)]);

    const elsewhere = system.services();
    const admin = viewerOf(await elsewhere.config.latest(), SYSTEM);
    await revokeToken(elsewhere, admin, byToken.token.split('_')[1]);
    await putGrant(elsewhere, admin, { share: 'files', path: '', subject: 'user:gus', access: null });
    await sleep(2000);
    expect([
      (await refusal(system.reread(file, byToken))).status,
      (await refusal(system.reread(file, byGrant))).status,
    ]).toEqual([401, 404]);
  });
});

describe('people', () => {
  test('a token is stored hashed, expires, and does not pass to a new user of the same key', async () => {
    const stored = [];
    system.intercept({ service: 'dynamodb' }, (call, proceed) =>
      proceed().finally(() => stored.push(textOf(call))),
    );
    await system.api.users.put({ params: { key: 'temp' }, body: { name: 'Temp' } });
    const create = (more, idempotencyKey) =>
      system.api.tokens.create({ body: { user: 'temp', name: 'CI', ...more }, idempotencyKey });
    const lasting = await create({}, 'resent');
    expect(await create({}, 'resent')).toEqual(lasting);
    expect(stored.join()).toContain(lasting.id);
    expect(stored.join()).not.toContain(lasting.token.split('_')[2]);

    const statusWith = async ({ token }) => (await system.http('GET', '/v1/me', { token })).status;
    const brief = await create({ expiresAt: new Date(Date.now() + 1500).toISOString() });
    await expect.poll(() => statusWith(brief), { interval: 200 }).toBe(401);
    expect(await statusWith(lasting)).toBe(200);
    await system.api.users.delete({ params: { key: 'temp' } });
    await system.api.users.put({ params: { key: 'temp' }, body: { name: 'Someone else' } });
    expect(await statusWith(lasting)).toBe(401);
  });

  test("users make and revoke their own tokens, and nobody else's", async () => {
    const own = await wes.tokens.create({ body: { user: 'wes', name: 'Laptop' } });
    expect((await refusal(wes.tokens.create({ body: { user: 'admin', name: 'Mine now' } }))).status).toBe(
      403,
    );
    expect((await refusal(fran.tokens.revoke({ params: own }))).status).toBe(404);
    expect((await wes.tokens.list()).items.map(({ user }) => user)).toEqual(['wes', 'wes']);
    await wes.tokens.revoke({ params: own });
    expect((await system.http('GET', '/v1/me', { token: own.token })).status).toBe(401);
  });

  test('the last admin stays, and a deleted group takes its memberships and grants along', async () => {
    expect((await refusal(system.api.users.delete({ params: { key: 'admin' } }))).code).toBe('last_admin');
    expect(
      (await refusal(system.api.users.put({ params: { key: 'admin' }, body: { name: 'Admin' } }))).code,
    ).toBe('last_admin');
    const member = await system.addUser('mel', { groups: ['brief'] });
    await system.api.grants.put({
      body: { share: 'files', path: '', subject: 'group:brief', access: 'read' },
    });
    await system.api.groups.delete({ params: { key: 'brief' } });
    expect(await member.users.me()).toMatchObject({ groups: [], grants: [] });
  });
});
