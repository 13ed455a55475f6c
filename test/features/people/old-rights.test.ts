import { beforeAll, describe, expect, test } from 'vitest';
import { allRoutes } from '../../../shared/contract/index.ts';
import { changesNothing } from '../../../shared/contract/route.ts';
import { DAY } from '../../../shared/util/time.ts';
import { at, grant, link, OPEN, onlyFor, openLink, statusOf } from '../../support/access.ts';
import { script, useAutomations } from '../../support/automations.ts';
import { finished } from '../../support/sheets.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const { put, start } = useAutomations(system);
const FIELDS = [
  { key: 'note', type: 'string', permissions: OPEN },
  { key: 'salary', type: 'number', permissions: onlyFor('group:hr') },
  { key: 'review', type: 'string', permissions: onlyFor('user:sam') },
];
beforeAll(() => system.defineSchema(FIELDS));

const setGroups = (key, groups) => system.api.users.put({ params: { key }, body: { name: key, groups } });
const move = (file, path) => system.api.files.move({ params: file, body: { path } });

/** A member of `hr` who may write in a folder of their own, which holds one file. */
async function clerk(key) {
  const file = await system.addFile(`${key}/pay.txt`, { note: 'plain', salary: 91357, review: 'good' });
  const api = await system.addUser(key, { groups: ['hr'], grants: { [`${key}/`]: 'admin' } });
  await system.settle();
  return { api, file };
}

const LOSSES = {
  grant: (key) => grant(system.api, `${key}/`, `user:${key}`, null),
  group: (key) => setGroups(key, []),
  move: (key, file) => move(file, `closed/${key}.txt`),
};

describe.each(Object.entries(LOSSES))('after a loss of sight by a %s', (loss, lose) => {
  test('jobs, runs and resent requests no longer show what they did', async () => {
    const key = `lost-${loss}`;
    const { api, file } = await clerk(key);
    const trigger = { type: 'manual', runnableBy: ['everyone'] };
    await put('tell', { trigger, runAs: 'user', steps: [script('return file.fields.salary')] });
    await start('tell', { files: [file.id] }, api);
    const exported = await finished(api, api.sheets.export({ body: {} }));
    await finished(api, api.bulk.edit({ body: { ids: [file.id], set: { salary: 1 }, dryRun: true } }));
    const resent = { token: api.token, body: {}, headers: { 'idempotency-key': 'again' } };
    const answers = async () =>
      [
        await api.jobs.list(),
        await api.runs.list(),
        (await system.http('POST', '/v1/search', resent)).body,
      ].map((answer) => JSON.stringify(answer).includes(':91357'));
    expect(await answers()).toEqual([true, true, true]);
    expect(exported.result.url).toEqual(expect.any(String));

    await lose(key, file);
    await system.settle();
    expect(await answers()).toEqual([false, false, false]);
    expect(JSON.stringify(await api.jobs.list())).not.toContain('"url"');
    for (const job of [
      await api.jobs.get({ params: exported }),
      await api.jobs.cancel({ params: exported }),
    ]) {
      expect([job.result, job.errors]).toMatchObject([{ rows: 1 }, [{ code: 'download_withheld' }]]);
      expect(job.result.url).toBeUndefined();
    }
    expect((await system.api.jobs.get({ params: exported })).result.url).toEqual(expect.any(String));
  });
});

test('an export outlasts the loss of rights that it does not draw on', async () => {
  const { api } = await clerk('eve');
  await grant(system.api, 'elsewhere/', 'user:eve', 'read');
  const job = await finished(api, api.sheets.export({ body: { columns: ['note'] } }));
  await grant(system.api, 'elsewhere/', 'user:eve', null);
  await setGroups('eve', []);
  const { result } = await api.jobs.get({ params: job });
  expect(await (await fetch(result.url)).text()).toContain('plain');
});

test('a new user inherits nothing from a deleted one with the same key', async () => {
  const { api: first, file } = await clerk('sam');
  await put('mine', {
    trigger: { type: 'manual', runnableBy: ['user:sam'] },
    steps: [{ type: 'requestFile', assignee: 'user:sam', destinations: ['sam/wanted'] }],
  });
  await start('mine', {}, first);
  const job = await finished(first, first.sheets.export({ body: {} }));
  const made = await link(first, file);
  const held = async (api) => ({
    review: (await system.reread(file, api)).fields.review,
    job: await statusOf(api.jobs.get({ params: job })),
    link: await openLink(system, made),
    lists: await Promise.all(
      [api.jobs.list, api.runs.list, api.requests.list, api.automations.actions].map(
        async (list) => (await list()).items.length,
      ),
    ),
  });
  expect(await held(first)).toEqual({ review: 'good', job: 200, link: 200, lists: [1, 1, 1, 1] });

  await system.api.users.delete({ params: { key: 'sam' } });
  const second = await system.addUser('sam', { grants: { 'sam/': 'admin' } });
  // The draft must not bring the permission back.
  await system.api.schema.promote();
  expect(await held(second)).toEqual({ review: undefined, job: 404, link: 404, lists: [0, 0, 0, 0] });
});

describe('a token', () => {
  const inDays = (days) => new Date(Date.now() + days * DAY).toISOString();
  const mint = async (token, more) =>
    (await system.http('POST', '/v1/tokens', { token, body: { user: 'admin', name: 'made', ...more } })).body;

  test('makes none that ends later', async () => {
    const parent = await mint(undefined, { expiresAt: inDays(2) });
    const sooner = inDays(1);
    const ends = [{}, { expiresAt: inDays(30) }, { expiresAt: sooner }].map(
      async (more) => (await mint(parent.token, more)).expiresAt,
    );
    expect(await Promise.all(ends)).toEqual([parent.expiresAt, parent.expiresAt, sooner]);
  });

  test('that is read-only reads, searches and exports, and is refused by every other route', async () => {
    const { token, readOnly } = await mint(undefined, { readOnly: true });
    expect(readOnly).toBe(true);
    await system.addFile('read-only.txt');
    const status = async (method, path, body) => (await system.http(method, path, { token, body })).status;
    expect([
      await status('GET', `/v1/files/lookup?${new URLSearchParams(at('read-only.txt'))}`),
      await status('POST', '/v1/search', {}),
      await status('POST', '/v1/exports', {}),
    ]).toEqual([200, 200, 202]);

    const changing = allRoutes().filter(({ route }) => route.access !== 'public' && !changesNothing(route));
    expect(changing.map(({ group, name }) => `${group}.${name}`)).toEqual(
      expect.arrayContaining(['tokens.create', 'files.updateFields', 'bulk.edit']),
    );
    for (const { route } of changing) {
      const { body } = await system.http(route.method, route.path.replace(/\{\w+\}/g, '1'), { token });
      expect([route.path, body.code]).toEqual([route.path, 'read_only_token']);
    }
  });
});
