import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { AwsError } from '../../../local/cloud/protocol.ts';
import { threadOf } from '../../../shared/features/comments/store.ts';
import { DAY } from '../../../shared/util/time.ts';
import { approving } from '../../support/approvals.ts';
import { AUTOMATION_FIELDS, useAutomations } from '../../support/automations.ts';
import { refusal } from '../../support/driver.ts';
import { System, useSystem } from '../../support/system.ts';

const system = useSystem();
const { put, start, runSteps, sentMail, later } = useAutomations(system);
const { ask, decide } = approving(system);

beforeAll(() => system.defineSchema(AUTOMATION_FIELDS));

const change = (key, more = {}) =>
  system.api.users.put({ params: { key }, body: { name: key, email: `${key}@example.com`, ...more } });

/** A user with an address, who may read `in/` unless other grants are given. */
async function person(key, { grants = { 'in/': 'read' }, groups = [], admin = false } = {}) {
  const api = await system.addUser(key, { grants, groups });
  await change(key, { groups, admin });
  return api;
}

async function bell(api) {
  await system.settle();
  return (await api.notifications.list()).items;
}

async function mailTo(key) {
  await system.settle();
  return (await sentMail()).filter(({ to }) => to[0].address === `${key}@example.com`);
}

const comment = (api, { id }, text) => api.comments.add({ params: { id }, body: { text } });
const thread = ({ id }, api = system.api, limit = 100) =>
  system.everyPage((cursor) => api.comments.list({ params: { id }, query: { cursor, limit } }));

describe('comments', () => {
  test('readers write a thread that follows the file, and only authors change their own', async () => {
    const [ann, bob] = [await person('ann'), await person('bob')];
    const stranger = await person('stranger', { grants: {} });
    const file = await system.addFile('in/thread.txt');
    await put('echo', {
      trigger: { type: 'event', events: ['comment.added'] },
      steps: [{ type: 'setFields', append: { tags: ['{{ event.comment.text }}'] } }],
    });
    const first = await comment(ann, file, '<b>One</b>');
    await system.settle();
    const second = await comment(bob, file, 'Two');
    await system.settle();
    await system.api.files.move({ params: { id: file.id }, body: { path: 'in/moved/thread.txt' } });
    expect(await thread(file, bob, 1)).toEqual([first, second]);
    expect((await system.reread(file)).fields.tags).toEqual(['<b>One</b>', 'Two']);

    const params = { id: file.id, comment: first.id };
    const edit = (api) => api.comments.edit({ params, body: { text: 'Edited' } });
    for (const call of [() => edit(bob), () => edit(system.api), () => bob.comments.delete({ params })])
      expect(await refusal(call())).toMatchObject({ status: 403 });
    for (const call of [
      () => edit(stranger),
      () => thread(file, stranger),
      () => comment(stranger, file, 'Hi'),
    ])
      expect(await refusal(call())).toMatchObject({ status: 404 });
    expect(await refusal(comment(ann, file, ' \n'))).toMatchObject({ status: 422 });

    expect(await edit(ann)).toMatchObject({ at: first.at, text: 'Edited', editedAt: expect.any(String) });
    await bob.comments.delete({ params: { id: file.id, comment: second.id } });
    expect(await thread(file)).toMatchObject([{ by: 'ann', text: 'Edited' }]);
  });

  test('a mention reaches those who may read the file, once, and for as long as they may', async () => {
    const [cy, dot] = [await person('cy'), await person('d.ot')];
    const outsider = await person('outsider', { grants: {} });
    const file = await system.addFile('in/mention.txt');
    const added = await comment(system.api, file, 'Ask @Cy, or @outsider. Not mail@d.ot or @nobody');
    expect(added.mentions).toEqual(['cy', 'outsider']);
    await system.settle();
    await system.api.comments.edit({
      params: { id: file.id, comment: added.id },
      body: { text: '@cy and @d.ot.' },
    });

    for (const api of [cy, dot])
      expect(await bell(api)).toMatchObject([{ type: 'comment.mention', file: file.id, read: false }]);
    expect(await mailTo('cy')).toMatchObject([{ text: expect.stringContaining('Ask @Cy') }]);
    expect([await bell(outsider), await mailTo('outsider')]).toEqual([[], []]);

    await system.api.files.move({ params: { id: file.id }, body: { path: 'closed/mention.txt' } });
    expect([await bell(cy), await cy.notifications.count()]).toEqual([[], { unread: 0 }]);
  });

  test('a user who is made again under a key inherits neither comments nor notifications', async () => {
    const file = await system.addFile('in/namesake.txt');
    const { id } = await comment(await person('twin'), file, 'Mine');
    await comment(system.api, file, '@twin');
    await system.settle();
    await system.api.users.delete({ params: { key: 'twin' } });
    const namesake = await person('twin');
    expect(await bell(namesake)).toEqual([]);
    expect((await thread(file, namesake))[0]).toMatchObject({ by: 'twin', byFormerUser: true });
    expect(await refusal(namesake.comments.delete({ params: { id: file.id, comment: id } }))).toMatchObject({
      status: 403,
    });
  });

  test('a thread comes back from the trash with its file, and goes with it for good', async () => {
    const file = await system.addFile('in/binned.txt');
    const added = await comment(system.api, file, 'Keep me');
    await system.api.files.delete({ params: { id: file.id } });
    expect(await refusal(thread(file))).toMatchObject({ status: 404 });
    await system.http('POST', `/v1/files/${file.id}/restore`, { body: {} });
    expect(await thread(file)).toEqual([added]);

    await system.api.files.delete({ params: { id: file.id } });
    await system.settle();
    const stored = () => system.services().state.query(threadOf(file.id));
    expect(await stored()).toHaveLength(1);
    await system.http('DELETE', `/v1/trash/${file.id}`);
    await system.settle();
    expect(await stored()).toEqual([]);
  });

  test('a backup carries threads of any length, and decisions, to another deployment', async () => {
    const writer = await person('writer');
    const file = await system.addFile('in/kept.txt');
    // More than fits one page of a backup.
    await Promise.all(
      Array.from({ length: 110 }, (_, at) => comment(writer, file, `${at} ${'é'.repeat(9900)}`)),
    );
    await decide(writer, await ask(file, { assignees: ['user:writer'] }), 'reject', { comment: 'No' });
    await system.settle();
    const entries = await system.everyPage((cursor) => system.api.backup.read({ query: { cursor } }));
    const ofFile = entries.filter((entry) => (entry.file ?? entry.id) === file.id);
    expect(ofFile.filter(({ type }) => type === 'comment')).toHaveLength(110);

    const other = await new System().start();
    try {
      const restoredWriter = await other.addUser('writer', { grants: { 'in/': 'read' } });
      await other.putObject(file.path);
      const body = gzipSync(JSON.stringify(ofFile));
      for (const _ of [1, 2]) await other.api.backup.restore({ body, contentType: 'application/gzip' });
      await other.settle();
      const restored = await thread(file, other.api);
      expect(restored).toEqual(await thread(file));
      expect((await other.historyOf(file))[0].decision).toMatchObject({ decision: 'reject', comment: 'No' });
      await restoredWriter.comments.delete({ params: { id: file.id, comment: restored[0].id } });
    } finally {
      await other.stop();
    }
  });
});

describe('notifications', () => {
  test('an approval reaches its assignees with a link, without hidden values, and again after a change', async () => {
    const groups = ['finance'];
    const [fay, quiet] = [await person('fay', { groups }), await person('quiet', { groups })];
    await Promise.all([person('blind', { groups, grants: {} }), person('gone', { groups })]);
    await change('gone', { groups, disabled: true });
    await quiet.notifications.putSettings({ body: { mail: false } });
    await change('quiet', { groups });

    const file = await system.addFile('in/pay.txt', { vendor: 'Acme', salary: 91357 });
    system.loseAnswer({ principal: 'run', operation: 'PutEvents' });
    const message = 'Pay {{ file.fields.vendor }}? {{ file.fields.salary }}';
    const approval = await ask(file, { assignees: ['group:finance'], message, deadline: '1 day' });
    const [mail, ...more] = await mailTo('fay');
    expect([mail.subject, more]).toEqual(['Please approve pay.txt', []]);
    expect(mail.text).toContain('Pay Acme?');
    expect(mail.text).toContain(`${system.connection.url}/approvals/${approval.id}`);
    expect(mail.text).not.toContain('91357');
    for (const key of ['quiet', 'blind', 'gone']) expect(await mailTo(key)).toEqual([]);
    const sent = await runSteps([
      { type: 'email', to: ['user:gone', 'user:blind'], subject: 'Hi', body: '' },
    ]);
    expect(sent.steps[0].result.to).toEqual(['blind@example.com']);
    expect(await bell(quiet)).toMatchObject([{ type: 'approval.opened', about: approval.id }]);

    await system.addFile('in/pay.txt', undefined, 'new content');
    await system.hurry();
    await later(2 * DAY);
    expect((await bell(fay)).map(({ title }) => title)).toEqual([
      'Overdue: the approval of pay.txt',
      'pay.txt has changed. Please approve it again',
      'Please approve pay.txt',
    ]);
    await decide(fay, approval, 'reject');
    expect((await bell(system.api))[0]).toMatchObject({
      type: 'approval.decided',
      title: 'fay rejected pay.txt',
    });

    const [newest] = await bell(fay);
    await quiet.notifications.markRead({ body: { ids: [newest.id] } });
    expect(await fay.notifications.count()).toEqual({ unread: 3 });
    expect(await fay.notifications.markRead({ body: { ids: [newest.id] } })).toEqual({ unread: 2 });
    expect((await bell(fay)).map(({ read }) => read)).toEqual([true, false, false]);
    expect(await fay.notifications.markRead({ body: {} })).toEqual({ unread: 0 });
  });

  test('admins hear of an approval that nobody can give', async () => {
    await person('locked', { grants: {} });
    const approval = await ask(await system.addFile('in/stuck.txt'), { assignees: ['user:locked'] });
    expect((await bell(system.api))[0]).toMatchObject({ type: 'approval.stuck', about: approval.id });
  });

  test('a request reaches its assignee, and names no hidden value', async () => {
    const gus = await person('gus');
    const file = await system.addFile('in/ask.txt', { vendor: 'Acme', salary: 91357 });
    const message = '{{ file.fields.vendor }} {{ file.fields.salary }}';
    await runSteps([{ type: 'requestMove', assignee: 'user:gus', destinations: ['./done/'], message }], file);
    const title = 'Please move in/ask.txt to in/done/ask.txt';
    expect(await bell(gus)).toMatchObject([{ type: 'request.opened', file: file.id, title }]);
    const told = JSON.stringify([await mailTo('gus'), await gus.requests.list()]);
    expect([told.includes('Acme'), told.includes('91357')]).toEqual([true, false]);
  });

  test('failed runs reach admins and whoever started them, and only admins learn why', async () => {
    const [hal, boss, bystander] = [
      await person('hal'),
      await person('boss', { admin: true }),
      await person('ida'),
    ];
    const files = [
      await system.addFile('in/a.txt', { salary: 91357 }),
      await system.addFile('in/b.txt', { salary: 91357 }),
    ];
    await put('breaks', {
      trigger: { type: 'manual', runnableBy: ['everyone'] },
      steps: [{ type: 'fail', message: 'It is {{ file.fields.salary }}' }],
    });
    const runs = await start('breaks', { files: files.map(({ id }) => id) }, hal);
    for (const api of [hal, boss])
      expect(await bell(api)).toMatchObject([{ type: 'run.failed' }, { type: 'run.failed' }]);
    expect(await bell(bystander)).toEqual([]);
    const hours = new Set(runs.map(({ finishedAt }) => finishedAt.slice(0, 13)));
    expect((await mailTo('boss')).map(({ text }) => text.includes('91357'))).toEqual(
      [...hours].map(() => true),
    );
    expect((await mailTo('hal')).map(({ text }) => text.includes('91357'))).toEqual(
      [...hours].map(() => false),
    );
  });

  test('mail that fails for a while is sent later, and the bell rings once', async () => {
    const jo = await person('jo');
    const file = await system.addFile('in/retry.txt');
    const fault = system.intercept(
      { service: 'ses' },
      () => Promise.reject(new AwsError(429, 'TooManyRequestsException', 'Slow down.')),
      5,
    );
    await comment(system.api, file, '@jo');
    await expect.poll(() => system.hurry().then(() => mailTo('jo')), { timeout: 20_000 }).toHaveLength(1);
    expect([fault.seen, (await bell(jo)).length]).toEqual([5, 1]);
  });
});
