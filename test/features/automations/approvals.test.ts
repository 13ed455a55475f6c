import { beforeAll, expect, test } from 'vitest';
import { DAY } from '../../../shared/util/time.ts';
import { approving, FILE_IT } from '../../support/approvals.ts';
import { AUTOMATION_FIELDS, script, useAutomations } from '../../support/automations.ts';
import { refusal } from '../../support/driver.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const { put, runsOf, later, runSteps } = useAutomations(system);
const { ask, decide, approvalsOf, runOf } = approving(system);
const READ = { 'in/': 'read' };
let [ann, bob, cy, eve] = [];

beforeAll(async () => {
  await system.defineSchema([...AUTOMATION_FIELDS, { key: 'approvers', type: 'delegate', multiple: true }]);
  ann = await system.addUser('ann', { grants: READ });
  bob = await system.addUser('bob', { groups: ['finance'], grants: READ });
  cy = await system.addUser('cy', { groups: ['finance'], grants: { 'in/': 'write' } });
  eve = await system.addUser('eve');
});

const pathOf = async (file) => (await system.reread(file)).path;
const decisionsIn = async (file) =>
  (await system.historyOf(file)).filter(({ event }) => event === 'approval.decided').toReversed();
const logEvent = (event) =>
  put('listener', { trigger: { type: 'event', events: [event] }, steps: [script('return event.approval')] });
const heard = async () => (await runsOf({ automation: 'listener' })).map(({ steps }) => steps[0].result);

async function uploadAs(api, path, content) {
  const { url, headers } = await api.files.upload({ body: { share: 'files', path, size: content.length } });
  await fetch(url, { method: 'PUT', headers, body: content });
  await system.settle();
  return system.lookup(path);
}

test('a run waits through a restart, and goes on once a reader approves', async () => {
  const file = await system.addFile('in/one.txt', { vendor: 'Acme' });
  const approval = await ask(file, { assignees: ['user:ann'], message: 'Pay {{ file.fields.vendor }}?' });
  expect(approval).toMatchObject({ status: 'open', file: file.id, message: 'Pay Acme?', decisions: [] });
  expect(await runOf(approval)).toMatchObject({ status: 'waiting', steps: [] });

  await system.restart();
  [ann, bob, cy, eve] = [ann, bob, cy, eve].map(({ token }) => system.clientFor(token));
  expect(await pathOf(file)).toBe('in/one.txt');
  expect((await ann.approvals.list({ query: { status: 'open' } })).items).toMatchObject([
    { id: approval.id, can: { approve: true, reject: true } },
  ]);
  expect((await bob.approvals.list()).items).toEqual([]);
  expect(await refusal(decide(bob, approval, 'approve'))).toMatchObject({ status: 404 });
  expect(await refusal(decide(system.api, approval, 'approve'))).toMatchObject({ status: 403 });

  await decide(ann, approval, 'approve', { comment: 'Fine' });
  const decisions = [{ by: 'ann', decision: 'approve', comment: 'Fine', at: expect.any(String) }];
  const run = await runOf(approval);
  expect([run.status, run.steps[0].result]).toEqual(['succeeded', { approved: true, decisions }]);
  expect(await pathOf(file)).toBe('in/filed/one.txt');
  const content = { version: file.version, size: file.size, etag: expect.any(String) };
  expect(await decisionsIn(file)).toMatchObject([{ by: 'ann', decision: { comment: 'Fine', content } }]);
});

test('after a rejection onReject runs in place of the rest, and a retry goes on inside it', async () => {
  const file = await system.addFile('in/two.txt');
  const note = { type: 'setFields', append: { tags: ['{{ steps.cfo.decisions[0].comment }}'] } };
  const count = script('file.fields.count = (file.fields.count ?? 0) + 1');
  const check = script("if (!file.fields.paid) throw new Error('Not yet')");
  const approval = await ask(file, { assignees: ['user:ann'], onReject: [count, check, note] });
  await decide(ann, approval, 'reject', { comment: 'Too much' });
  expect(await runOf(approval)).toMatchObject({
    status: 'failed',
    reason: expect.stringMatching(/^Step 1.2/),
  });

  await system.change(file, { set: { paid: true } });
  await system.api.runs.retry({ params: { id: approval.run } });
  const run = await runOf(approval);
  expect([run.status, run.steps.map(({ step }) => step)]).toEqual(['succeeded', ['1', '1.1', '1.2', '1.3']]);
  expect(await system.reread(file)).toMatchObject({
    path: 'in/two.txt',
    fields: { count: 1, tags: ['Too much'] },
  });
});

test('"all" needs each assignee of a delegate field, and one member decides for a group', async () => {
  const file = await system.addFile('in/three.txt', { approvers: ['user:ann', 'group:finance'] });
  const approval = await ask(file, { assignees: ['{{ file.fields.approvers }}'], need: 'all' });
  expect(await decide(bob, approval, 'approve')).toMatchObject({ status: 'open', waitingFor: ['user:ann'] });
  expect(await refusal(decide(cy, approval, 'reject'))).toMatchObject({ code: 'already_decided' });
  expect((await runOf(approval)).status).toBe('waiting');
  await decide(ann, approval, 'approve');
  expect((await runOf(approval)).status).toBe('succeeded');

  const step = { type: 'approval', assignees: ['user:ann', '{{ file.fields.approvers }}'], need: 'all' };
  const run = await runSteps([step], await system.addFile('in/nobody.txt'));
  expect(run).toMatchObject({ status: 'failed', reason: expect.stringContaining('is empty for this file') });
});

test('of two decisions at once, one counts', async () => {
  await logEvent('approval.decided');
  const file = await system.addFile('in/four.txt');
  const approval = await ask(file, { assignees: ['group:finance'] });
  const held = system.hold({ operation: 'PutItem', text: '"decision\\":\\"reject' });
  const slow = refusal(decide(cy, approval, 'reject'));
  await held.reached;
  await decide(bob, approval, 'approve');
  held.release();
  expect(await slow).toMatchObject({ status: 409, code: 'already_decided' });
  expect((await runOf(approval)).steps[0].result.decisions).toMatchObject([{ by: 'bob' }]);
  expect(await decisionsIn(file)).toHaveLength(1);
  expect(await heard()).toMatchObject([{ id: approval.id, status: 'approved' }]);
});

test('a decision whose request dies after it is stored still reaches the run and the history', async () => {
  const file = await system.addFile('in/crash.txt');
  const approval = await ask(file, { assignees: ['user:ann'] });
  system.fail({ principal: 'api', operation: 'PutItem', text: 'approval.decided' }, 1);
  expect(await refusal(decide(ann, approval, 'approve'))).toMatchObject({
    status: expect.toBeOneOf([500, 502, 503]),
  });
  expect((await runOf(approval)).status).toBe('waiting');
  await later(5 * 60_000);
  expect([await pathOf(file), (await decisionsIn(file)).length]).toEqual(['in/filed/crash.txt', 1]);
});

test('whoever set the run off cannot approve, even by way of file.indexed or a chain', async () => {
  const step = { type: 'approval', assignees: ['group:finance'] };
  const on = (event, path) => ({ type: 'event', events: [event], path });
  await put('indexed', { trigger: on('file.indexed', 'in/own/a'), steps: [step] });
  await put('first', {
    trigger: on('file.uploaded', 'in/own/b'),
    steps: [{ type: 'setFields', set: { status: 'review' } }],
  });
  await put('second', { trigger: on('file.fields_changed', 'in/own/b'), steps: [step] });
  await put('allowed', { trigger: on('file.indexed', 'in/own/c'), steps: [{ ...step, allowSelf: true }] });

  for (const name of ['a', 'b']) {
    const [approval] = await approvalsOf(await uploadAs(cy, `in/own/${name}`, name), cy);
    expect(approval.can.approve).toBe(false);
    expect(await refusal(decide(cy, approval, 'approve'))).toMatchObject({ status: 403, code: 'own_run' });
    expect((await decide(bob, approval, 'approve')).status).toBe('approved');
  }
  const [allowed] = await approvalsOf(await uploadAs(cy, 'in/own/c', 'c'));
  expect((await decide(cy, allowed, 'approve')).status).toBe('approved');
});

test('new content or a change to a named field voids the decisions, and other changes do not', async () => {
  const file = await system.addFile('in/five.txt', { amount: 1200 });
  const step = { assignees: ['user:ann', 'user:bob'], need: 'all', message: '{{ file.fields.amount }}' };
  const approval = await ask(file, step, { filter: { _or: [{ amount: { _gt: 1000 } }] } });
  await decide(ann, approval, 'approve');
  await system.change(file, { set: { note: 'Other' } });
  await system.api.files.move({ params: { id: file.id }, body: { path: 'in/5.txt' } });
  expect(await approvalsOf(file)).toMatchObject([{ round: 1, decisions: [{ by: 'ann' }] }]);

  await system.change(file, { set: { amount: 9000 } });
  expect(await approvalsOf(file)).toMatchObject([
    { status: 'open', round: 2, decisions: [], message: '9000' },
  ]);
  expect(await refusal(decide(bob, approval, 'approve', { round: 1 }))).toMatchObject({
    code: 'asked_again',
  });
  await decide(ann, approval, 'approve');

  // The object's event has not arrived yet.
  const held = system.hold({ principal: 'ingest' }, { times: 1000 });
  await system.putObject('in/5.txt', 'other content');
  expect(await refusal(decide(bob, approval, 'approve'))).toMatchObject({ code: 'asked_again' });
  held.release();
  await system.hurry();
  expect(await approvalsOf(file)).toMatchObject([{ round: 3, waitingFor: ['user:ann', 'user:bob'] }]);
  expect(await decisionsIn(file)).toHaveLength(2);
});

test('content that is replaced after the last decision, before the run goes on, is not filed', async () => {
  const file = await system.addFile('in/late.txt');
  const approval = await ask(file, { assignees: ['user:ann'] });
  const held = system.hold({ principal: 'run' }, { times: 1000 });
  await decide(ann, approval, 'approve');
  await system.addFile('in/late.txt', undefined, 'swapped');
  held.release();
  await system.hurry();
  expect(await approvalsOf(file)).toMatchObject([{ status: 'open', decisions: [] }]);
  expect(await pathOf(file)).toBe('in/late.txt');
});

test('a change that also triggers the automation again leaves one approval, which its author cannot approve', async () => {
  await put('twice', {
    trigger: { type: 'event', events: ['file.indexed'], path: 'in/twice.txt' },
    steps: [{ type: 'approval', assignees: ['group:finance'] }, FILE_IT],
  });
  const file = await system.addFile('in/twice.txt');
  await system.settle();
  await uploadAs(cy, 'in/twice.txt', 'by cy');
  expect(await approvalsOf(file, cy)).toMatchObject([{ status: 'open', round: 2, can: { approve: false } }]);
  expect((await runsOf({ automation: 'twice' })).map(({ status }) => status)).toEqual(['stopped', 'waiting']);
});

test('deleting the file, or cancelling the run, withdraws it', async () => {
  const [deleted, cancelled] = [await system.addFile('in/six.txt'), await system.addFile('in/seven.txt')];
  const step = { assignees: ['user:ann'], continueOnFailure: true };
  const approvals = [await ask(deleted, step), await ask(cancelled, step)];
  await system.api.files.delete({ params: { id: deleted.id } });
  await system.api.runs.cancel({ params: { id: approvals[1].run } });
  for (const approval of approvals) {
    expect(await runOf(approval)).toMatchObject({ status: 'stopped', steps: [] });
    expect((await system.api.approvals.get({ params: { id: approval.id } })).status).toBe('withdrawn');
    expect(await refusal(decide(ann, approval, 'approve'))).toMatchObject({ status: 409, code: 'withdrawn' });
  }
});

test('past the deadline it fires approval.overdue once and stays open, and an admin can reassign it', async () => {
  await logEvent('approval.overdue');
  const file = await system.addFile('in/eight.txt');
  const approval = await ask(file, { assignees: ['user:eve'], deadline: '3 days' });
  expect(approval.obstacles).toEqual([expect.stringContaining('user:eve may not read "in/eight.txt"')]);
  expect([
    (await eve.approvals.list()).items,
    (await refusal(decide(eve, approval, 'approve'))).status,
  ]).toEqual([[], 404]);
  await later(2 * DAY);
  expect((await heard()).filter(({ id }) => id === approval.id)).toEqual([]);
  await later(4 * DAY);
  expect((await heard()).filter(({ id }) => id === approval.id)).toMatchObject([
    { status: 'open', overdue: true },
  ]);

  const reassign = (assignees) =>
    system.api.approvals.reassign({ params: { id: approval.id }, body: { assignees } });
  expect(await refusal(reassign(['user:nobody']))).toMatchObject({ status: 422 });
  await reassign(['user:bob', 'group:finance']);
  const open = (await bob.approvals.list({ query: { status: 'open' } })).items;
  expect(open.filter(({ id }) => id === approval.id)).toHaveLength(1);
  await decide(bob, approval, 'approve');
  expect((await runOf(approval)).status).toBe('succeeded');
});

test('a message shows no hidden field and no closed file, directly or through a result', async () => {
  const file = await system.addFile('in/nine.txt', { vendor: 'Acme', salary: 91357 });
  await system.addFile('closed/secret.txt', { vendor: 'Acme' });
  const found = { key: 'found', type: 'search', filter: { vendor: { _eq: 'Acme' } }, folder: 'closed/' };
  const message = '{{ file.fields.vendor }} {{ file.fields.salary }} {{ file | json }} {{ steps | json }}';
  const asking = { type: 'approval', assignees: ['user:ann'], message };
  await system.settle();
  for (const first of [found, script('return file.fields.salary + 1', { key: 'raise' })]) {
    await put('secret', { trigger: { type: 'manual' }, steps: [first, asking] });
    await system.api.automations.run({ params: { key: 'secret' }, body: { files: [file.id] } });
  }
  const messagesFor = async (api) => (await approvalsOf(file, api)).map(({ message }) => message).join();
  for (const secret of ['91357', '91358', 'secret.txt']) {
    expect(await messagesFor(system.api)).toContain(secret);
    expect(await messagesFor(ann)).not.toContain(secret);
  }
  expect(await messagesFor(ann)).toMatch(/^Acme/);
});

test('rights are judged at the decision, and a user who is made again under the key is someone else', async () => {
  const dee = await system.addUser('dee', { grants: READ });
  const file = await system.addFile('in/ten.txt');
  const approval = await ask(file, { assignees: ['user:dee'] });
  const moveTo = (path) => system.api.files.move({ params: { id: file.id }, body: { path } });
  await moveTo('closed/ten.txt');
  expect([await approvalsOf(file, dee), (await refusal(decide(dee, approval, 'approve'))).status]).toEqual([
    [],
    404,
  ]);
  await moveTo('in/ten.txt');
  expect(await approvalsOf(file, dee)).toHaveLength(1);

  await system.api.users.delete({ params: { key: 'dee' } });
  const namesake = await system.addUser('dee', { grants: READ });
  expect((await namesake.approvals.list()).items).toEqual([]);
  expect(await refusal(decide(namesake, approval, 'approve'))).toMatchObject({ status: 404 });
  expect((await approvalsOf(file))[0].obstacles).toEqual(['user:dee is disabled or deleted.']);

  const params = { key: `ask-${file.id}` };
  const askAgain = () => system.api.automations.run({ params, body: { files: [file.id] } });
  await askAgain();
  expect(await approvalsOf(file, namesake)).toEqual([]);
  expect((await system.api.automations.warnings({ params })).warnings).toMatchObject([
    { code: 'new_assignee' },
  ]);
  await put(params.key, await system.api.automations.get({ params }));
  await askAgain();
  expect(await approvalsOf(file, namesake)).toHaveLength(1);
});

test('an approval needs no file, and a dry run asks nobody', async () => {
  await put('plain', { trigger: { type: 'manual' }, steps: [{ type: 'approval', assignees: ['user:eve'] }] });
  const dry = await system.api.automations.dryRun({ params: { key: 'plain' }, body: {} });
  expect(dry).toMatchObject({
    status: 'succeeded',
    effects: [{ action: 'approval', assignees: ['user:eve'] }],
  });
  expect((await eve.approvals.list()).items).toEqual([]);

  await system.api.automations.run({ params: { key: 'plain' }, body: {} });
  await system.settle();
  const [approval] = (await eve.approvals.list()).items;
  await decide(eve, approval, 'reject');
  expect(await runOf(approval)).toMatchObject({
    status: 'succeeded',
    steps: [{ result: { approved: false } }],
  });
});
