import { Webhook } from 'standardwebhooks';
import { beforeAll, describe, expect, test } from 'vitest';
import { DAY } from '../../../shared/util/time.ts';
import { AUTOMATION_FIELDS, listen, script, useAutomations } from '../../support/automations.ts';
import { refusal } from '../../support/driver.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const { put, runSteps, runsOf, fieldsOf, pathsIn, later, sentMail, requestsIn } = useAutomations(system);
beforeAll(async () => {
  await system.defineSchema(AUTOMATION_FIELDS);
  await system.api.system.updateSettings({ body: { allowedHosts: ['127.0.0.1'] } });
});

const log = (message, more = {}) => ({ type: 'log', message, ...more });
const fail = (message, more = {}) => ({ type: 'fail', message, ...more });
const outline = ({ status, steps }) => [status, ...steps.map((step) => `${step.step} ${step.status}`)];

/** Starts steps without waiting for them. */
async function begin(key, steps, files = undefined) {
  await put(key, { trigger: { type: 'manual' }, steps });
  const [run] = (await system.api.automations.run({ params: { key }, body: { files } })).items;
  return { id: run.id, now: () => system.api.runs.get({ params: run }) };
}

test('steps are skipped by their condition, and a condition step ends the run', async () => {
  const file = await system.addFile('if.txt', { amount: 5, vendor: 'Solo' });
  const steps = [
    { key: 'found', type: 'search', filter: { vendor: { _eq: '{{ file.fields.vendor }}' } } },
    log('one', { if: 'steps.found.total == 1 and file.fields.amount > 1' }),
    log('large', { if: { amount: { _gt: 100 } } }),
    { type: 'condition', filter: { amount: { _eq: 5 } } },
    { type: 'condition', expression: 'file.fields.paid' },
    log('never'),
  ];
  const run = await runSteps(steps, file);
  expect(outline(run)).toEqual([
    'succeeded',
    '1 succeeded',
    '2 succeeded',
    '3 skipped',
    '4 succeeded',
    '5 succeeded',
  ]);
  expect(run.logs.map(({ message }) => message)).toEqual(['one']);
});

test('a failure branch runs in place of the remaining steps, unless the step goes on', async () => {
  const onFailure = [log('Caught: {{ error }}')];
  const handled = await runSteps([fail('Oops', { onFailure }), log('after')]);
  expect([outline(handled), handled.logs[0].message]).toEqual([
    ['succeeded', '1 failed', '1.1 succeeded'],
    'Caught: Oops',
  ]);
  expect(
    outline(await runSteps([fail('Oops', { onFailure, continueOnFailure: true }), log('after')])),
  ).toEqual(['succeeded', '1 failed', '1.1 succeeded', '2 succeeded']);
  expect((await runSteps([fail('Oops', { onFailure: [fail('Worse')] })])).reason).toBe('Step 1.1: Worse');
});

test('a failure fires run.failed, and a retry takes the mended automation up at the failed step', async () => {
  const file = await system.addFile('retry.txt');
  await put('alarm', {
    trigger: { type: 'event', events: ['run.failed'] },
    steps: [fail('{{ event.run.reason }}')],
  });
  const first = { type: 'setFields', append: { tags: ['once'] } };
  const run = await begin(
    'mended',
    [first, fail('Not yet', { retry: { attempts: 3, delay: '1 minute' } })],
    [file.id],
  );
  await system.hurry();
  expect(await run.now()).toMatchObject({ status: 'failed', steps: [{ attempts: 1 }, { attempts: 3 }] });
  expect(await runsOf({ automation: 'alarm' })).toMatchObject([
    { status: 'stopped' },
    { reason: 'Step 1: Step 2: Not yet' },
  ]);

  await put('mended', {
    trigger: { type: 'manual' },
    steps: [first, { type: 'setFields', set: { paid: true } }],
  });
  expect(outline(await system.api.runs.retry({ params: run, wait: 25 }))).toEqual([
    'succeeded',
    '1 succeeded',
    '2 succeeded',
  ]);
  expect(await fieldsOf(file)).toEqual({ tags: ['once'], paid: true });
  expect((await refusal(system.api.runs.retry({ params: run }))).status).toBe(409);
});

test('a run waits for months, and one that is cancelled never goes on', async () => {
  const steps = [{ type: 'wait', duration: '300 days' }, log('woke')];
  const [kept, cancelled] = [await begin('kept', steps), await begin('cancelled', steps)];
  await later(299 * DAY);
  expect(await kept.now()).toMatchObject({ status: 'waiting', waitingUntil: expect.any(String), logs: [] });
  await system.api.runs.cancel({ params: cancelled });
  await later(301 * DAY);
  expect(await kept.now()).toMatchObject({ status: 'succeeded', logs: [{ message: 'woke' }] });
  expect(await cancelled.now()).toMatchObject({
    status: 'stopped',
    reason: 'It was cancelled by admin.',
    logs: [],
  });
  expect((await refusal(begin('long', [{ type: 'wait', duration: '13 months' }]))).detail).toContain(
    'at most a year',
  );
});

describe('a call', () => {
  test('gets the result, once for each element of an array', async () => {
    await put('double', {
      trigger: { type: 'call', respond: { step: 'twice' } },
      steps: [script('return inputs * 2', { key: 'twice' }), log('done')],
    });
    const call = { type: 'call', automation: 'double' };
    const run = await runSteps([{ ...call, inputs: 4 }, script('return [last, 1]'), call]);
    expect(run.steps.map(({ result }) => result)).toEqual([8, [8, 1], [16, 2]]);
  });

  test('waits for a callee that waits, and on a retry takes up only the calls that failed', async () => {
    const callee = (code) => ({
      trigger: { type: 'call' },
      steps: [{ type: 'wait', duration: '1 minute' }, script(code)],
    });
    await put('slow', callee('if (inputs === 2) throw new Error("Two"); return inputs'));
    const run = await begin('patient', [{ type: 'call', automation: 'slow', inputs: [1, 2] }]);
    await system.hurry();
    expect((await run.now()).reason).toBe('Step 1: slow failed. Step 2: Two (line 1)');

    await put('slow', callee('return -inputs'));
    expect((await system.api.runs.retry({ params: run, wait: 25 })).steps).toMatchObject([
      { result: [1, -2] },
    ]);
  });

  test('to itself is stopped', async () => {
    const call = { type: 'call', automation: 'spiral' };
    await put('spiral', { trigger: { type: 'call' }, steps: [call] });
    expect((await runSteps([call])).reason).toContain('spiral → spiral');
  });
});

test('an emitted event carries its data and its causes to another automation', async () => {
  await put('listener', {
    trigger: { type: 'event', events: ['custom.*'] },
    steps: [log('{{ event.type }} {{ event.data.n }}')],
  });
  const run = await runSteps([{ type: 'emit', event: 'custom.counted', data: { n: '{{ 2 | plus: 1 }}' } }]);
  expect(await runsOf({ automation: 'listener' })).toMatchObject([
    { causes: [{ run: run.id }], logs: [{ message: 'custom.counted 3' }] },
  ]);
});

test('mail goes to addresses and groups, and a value cannot add a header', async () => {
  await system.api.groups.put({ params: { key: 'finance' }, body: { name: 'Finance' } });
  await system.api.users.put({
    params: { key: 'fay' },
    body: { name: 'Fay', email: 'fay@example.com', groups: ['finance'] },
  });
  const file = await system.addFile('mail.txt', { note: 'Größe\nBcc: x@example.com' });
  await runSteps(
    [
      {
        type: 'email',
        to: ['group:finance', 'b@example.com'],
        subject: '{{ file.fields.note }}',
        body: 'See {{ file.path }}',
      },
    ],
    file,
  );
  const [mail] = await sentMail();
  expect(mail).toMatchObject({
    to: [{ address: 'fay@example.com' }, { address: 'b@example.com' }],
    subject: 'Größe Bcc: x@example.com',
  });
  expect([mail.text.trim(), mail.bcc]).toEqual(['See mail.txt', undefined]);
});

test('http is signed as Standard Webhooks, and tried again under one id while the failure may pass', async () => {
  const value = `whsec_${Buffer.from('a key for signing').toString('base64')}`;
  await system.api.secrets.put({ params: { key: 'signing' }, body: { value } });
  const server = await listen(({ url }, count) =>
    url === '/gone' ? { status: 404 } : { status: count < 3 ? 503 : 200, body: '{"id":7}' },
  );
  const file = await system.addFile('sent/a b.txt');
  const run = await begin(
    'post',
    [{ type: 'http', url: `${server.url}/in?p={{ file.path }}`, secret: 'signing' }],
    [file.id],
  );
  await system.hurry();

  expect((await run.now()).steps).toMatchObject([{ attempts: 3, result: { status: 200, body: { id: 7 } } }]);
  expect(new Set(server.received.map(({ headers, body }) => headers['webhook-id'] + body)).size).toBe(1);
  const { url, headers, body } = server.received[2];
  expect(url).toBe('/in?p=sent%2Fa%20b.txt');
  expect(new Webhook(value).verify(body, headers)).toMatchObject({
    type: 'manual',
    data: { file: { id: file.id } },
  });
  expect((await runSteps([{ type: 'http', url: `${server.url}/gone` }])).steps).toMatchObject([
    { attempts: 1, error: expect.stringContaining('404') },
  ]);
});

describe('file steps', () => {
  test('move the file to its first destination and copy it to the others, once despite a crash', async () => {
    const file = await system.addFile('m/New/draft-a.txt', { vendor: 'A/B' });
    const fault = system.fail({ principal: 'run', operation: 'PutItem', text: 'succeeded' }, 1);
    const step = {
      type: 'move',
      destinations: ['../Paid/', 'm/{{ file.fields.vendor }}/%p1-%tf'],
      replaceFrom: 'draft',
      replaceTo: 'final',
    };
    expect([(await runSteps([step], file)).status, fault.seen]).toEqual(['succeeded', 1]);
    expect(await pathsIn('m/')).toEqual(['A_B/New-final-a.txt', 'Paid/final-a.txt']);
    expect((await system.reread(file)).path).toBe('m/Paid/final-a.txt');
  });

  test('fail, skip, rename or overwrite on a conflict', async () => {
    const file = await system.addFile('c/a.txt', { vendor: 'New' });
    await system.addFile('c/to/a.txt', { vendor: 'Old' });
    const copy = (onConflict) => runSteps([{ type: 'copy', destinations: ['./to/'], onConflict }], file);
    expect((await copy()).status).toBe('failed');
    expect((await copy('skip')).steps[0].result).toMatchObject({ count: 0, skipped: 1 });
    await copy('rename');
    expect((await system.lookup('c/to/a.txt')).fields.vendor).toBe('Old');
    await copy('overwrite');
    expect((await system.lookup('c/to/a.txt')).fields.vendor).toBe('New');
    expect(await pathsIn('c/to/')).toEqual(['a (1).txt', 'a.txt']);
  });

  test('select by folder and name, the newest first', async () => {
    for (const path of ['a+b/Logs/1.log', 'a+b/Logs/2.log', 'a+b/Logs/x.txt', 'b/deep/Logs/3.log', 'b/4.log'])
      await system.putObject(`s/${path}`);
    const run = await runSteps([
      { type: 'copy', path: 's/**/Logs', source: '*.log', limit: 1, destinations: ['../%p2-%tf'] },
      { type: 'delete', path: 's/*/Logs/', source: '*.log' },
      { type: 'delete', path: 'not/there/*/' },
      { type: 'createFolder', path: 's/new/', destinations: ['x'] },
    ]);
    expect(run.steps.map(({ result }) => result?.count)).toEqual([2, 2, 0, 1]);
    expect(await pathsIn('s/')).toEqual([
      'a+b/Logs/x.txt',
      'a+b/a+b-2.log',
      'b/4.log',
      'b/deep/Logs/3.log',
      'b/deep/deep-3.log',
    ]);
    expect((await system.lookup('s/new/x/')).kind).toBe('folder');
  });

  test('carry the chain, so that a rule which copies its own copies stops', async () => {
    await put('breed', {
      trigger: { type: 'event', events: ['file.uploaded', 'file.copied'], path: 'breed/' },
      steps: [{ type: 'copy', destinations: ['./x%tf'] }],
    });
    await system.putObject('breed/a');
    expect(await pathsIn('breed/')).toEqual(['a', 'xa']);
    expect((await runsOf({ automation: 'breed' })).map(({ status }) => status)).toEqual([
      'stopped',
      'succeeded',
    ]);
  });
});

test('a dry run shows every effect, and changes and sends nothing', async () => {
  const server = await listen();
  const file = await system.addFile('dry/a.txt', { amount: 2 });
  const steps = [
    script(`file.fields.amount *= 2; await fetch('${server.url}')`),
    { type: 'setFields', set: { note: 'Now {{ file.fields.amount }}' } },
    { type: 'wait', duration: '1 day' },
    { type: 'http', url: server.url },
    { type: 'email', to: 'dry@example.com', subject: 'Dry', body: '' },
    { type: 'requestFile', assignee: 'user:admin', destinations: ['wanted'] },
    { type: 'move', destinations: ['./done/'] },
  ];
  const automation = { name: 'Draft', trigger: { type: 'event', events: ['file.uploaded'] }, steps };
  expect(
    await system.api.automations.dryRun({ params: { key: 'draft' }, body: { file: file.id, automation } }),
  ).toMatchObject({
    reason: null,
    effects: [
      { step: '1', action: 'fetch' },
      { step: '1', changes: { amount: { from: 2, to: 4 } } },
      { step: '2', changes: { note: { from: null, to: 'Now 4' } } },
      { action: 'wait' },
      { action: 'http' },
      { action: 'email', to: ['dry@example.com'] },
      { action: 'requestFile', path: 'dry/wanted' },
      { action: 'move', to: { path: 'dry/done/a.txt' } },
    ],
  });
  expect([
    await system.reread(file),
    server.received,
    await requestsIn('dry/'),
    await runsOf({ automation: 'draft' }),
  ]).toEqual([file, [], [], []]);
  expect((await sentMail()).map(({ subject }) => subject)).not.toContain('Dry');
});

test('a backfill has a preview, and its changes and moves can be undone', async () => {
  const large = await system.addFile('back/large.txt', { amount: 500, status: 'new' });
  const small = await system.addFile('back/small.txt', { amount: 5 });
  await system.settle();
  const params = { key: 'late' };
  await put(params.key, {
    trigger: { type: 'event', events: ['file.uploaded'], path: 'back/' },
    filter: { amount: { _gt: 100 } },
    steps: [script("file.fields.status = 'review'"), { type: 'move', destinations: ['./review/'] }],
  });
  expect(await system.api.automations.explain({ params, query: { file: small.id } })).toMatchObject({
    matches: false,
    reasons: [
      { check: 'enabled', passed: true },
      { check: 'trigger', passed: true },
      { check: 'path', passed: true },
      {
        check: 'filter',
        passed: false,
        detail: 'The condition that amount is more than 100 does not hold, since amount is 5.',
      },
    ],
  });
  expect((await system.api.automations.explain({ params, query: { file: large.id } })).matches).toBe(true);

  const preview = await system.api.automations.backfill({ params, body: { dryRun: true }, wait: 25 });
  expect(preview.result).toMatchObject({
    matched: 1,
    preview: [{ file: large.id, effects: [{ action: 'setFields' }, { action: 'move' }] }],
  });
  expect(await system.reread(large)).toEqual(large);

  const job = await system.api.automations.backfill({ params, body: {}, wait: 25 });
  expect(job.result).toMatchObject({ matched: 1, succeeded: 1, failed: 0 });
  expect(await system.reread(large)).toMatchObject({
    path: 'back/review/large.txt',
    fields: { status: 'review' },
  });
  const undone = await system.http('POST', `/v1/jobs/${job.id}/undo`, { headers: { prefer: 'wait=25' } });
  expect(undone.body).toMatchObject({ status: 'succeeded', errors: [] });
  expect(await system.reread(large)).toMatchObject({ path: 'back/large.txt', fields: { status: 'new' } });
});
