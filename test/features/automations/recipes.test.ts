import { beforeAll, describe, expect, test } from 'vitest';
import { DAY } from '../../../shared/util/time.ts';
import { AUTOMATION_FIELDS, recipe, useAutomations } from '../../support/automations.ts';
import { refusal } from '../../support/driver.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const { put, runSteps, runsOf, fieldsOf, requestsIn, later, sentMail } = useAutomations(system);
const people = {};

beforeAll(async () => {
  await system.defineSchema(AUTOMATION_FIELDS);
  for (const [key, groups] of Object.entries({ bea: ['bookkeepers'], acc: ['accountants'], director: [] })) {
    people[key] = await system.addUser(key, { groups, grants: { 'Filing/': 'write', 'Ada/': 'write' } });
    await system.api.users.put({ params: { key }, body: { name: key, groups, email: `${key}@example.com` } });
  }
});

async function install(...keys) {
  for (const key of keys) await put(key, recipe(key));
}

async function listOf(person, folder) {
  return (await requestsIn(folder, people[person])).map(({ status, path }) => `${status} ${path}`);
}

async function subjectsTo(person, text) {
  const mail = (await sentMail()).filter(({ to }) => to[0].address === `${person}@example.com`);
  return mail.map(({ subject }) => subject).filter((subject) => subject.includes(text));
}

test('quarterly filing', async () => {
  for (const region of ['North', 'South']) await system.putObject(`Filing/${region}/`, Buffer.alloc(0));
  await install('quarterly-sheet', 'quarterly-unsigned', 'quarterly-signed', 'quarterly-folders');
  const params = { key: 'quarterly-folders' };
  const [end] = (await system.api.automations.next({ params })).items;
  const date = end.slice(0, 10);
  expect(date).toMatch(/-(03-31|06-30|09-30|12-31)$/);
  await later(Date.parse(end) - Date.now());

  const [north, south] = [`Filing/North/${date}/North`, `Filing/South/${date}/South`];
  expect(await listOf('bea', 'Filing/')).toEqual([
    `open ${north}-Sheet-${date}`,
    `open ${south}-Sheet-${date}`,
  ]);
  expect(await listOf('acc', 'Filing/')).toEqual([]);

  await system.putObject(`${north}-Sheet-${date}.xlsx`);
  expect(await listOf('bea', 'Filing/')).toEqual([
    `fulfilled ${north}-Sheet-${date}`,
    `open ${south}-Sheet-${date}`,
  ]);
  expect(await listOf('acc', 'Filing/')).toEqual([`open ${north}-Unsigned-${date}`]);

  await system.putObject(`${north}-Unsigned-${date}.pdf`);
  expect(await listOf('director', 'Filing/')).toEqual([`open ${north}-Signed-${date}.pdf`]);
  await system.putObject(`${north}-Signed-${date}.pdf`);
  expect((await requestsIn('Filing/North/')).map(({ status }) => status)).toEqual([
    'fulfilled',
    'fulfilled',
    'fulfilled',
  ]);
  expect(await subjectsTo('director', 'Signed')).toEqual([`Please add ${north}-Signed-${date}.pdf`]);
});

test('contractor invoices', async () => {
  const old = await system.addFile('Ada/New/1.pdf');
  await install('contractor-invoices');
  const [mistake] = [
    await system.addFile('Ada/New/2.pdf'),
    await system.addFile('Ada/Paid/0.pdf'),
    await system.addFile('Hidden/New/3.pdf'),
  ];
  expect(await requestsIn('Ada/')).toMatchObject([
    {
      type: 'move',
      file: old.id,
      destination: 'Ada/Paid/1.pdf',
      assignee: 'group:bookkeepers',
      message: 'Pay 1.pdf, then move it.',
    },
    { destination: 'Ada/Paid/2.pdf' },
  ]);
  expect([
    (await requestsIn('Hidden/')).length,
    await listOf('bea', 'Hidden/'),
    await subjectsTo('bea', 'Hidden'),
  ]).toEqual([1, [], []]);

  await people.bea.files.move({ params: old, body: { path: 'Ada/Paid/' } });
  await system.api.files.delete({ params: mistake });
  expect(await listOf('bea', 'Ada/')).toEqual(['fulfilled Ada/New/1.pdf']);
});

test('a reminder before a due date', async () => {
  await install('due-reminder');
  const due = new Date(Date.now() + 20 * DAY).toISOString().slice(0, 10);
  await system.addFile('bills/open.pdf', { due });
  await system.addFile('bills/settled.pdf', { due, status: 'paid' });
  await later(4 * DAY);
  expect(await subjectsTo('bea', 'is due')).toEqual([]);
  await later(7 * DAY);
  expect(await subjectsTo('bea', 'is due')).toEqual([`open.pdf is due on ${due}`]);
});

test('a webhook that sets a ticket id', async () => {
  const { webhookUrl } = await put('ticket-webhook', recipe('ticket-webhook'));
  const file = await system.addFile('cases/a.pdf');
  const post = (body) => system.http('POST', new URL(webhookUrl).pathname, { body, token: '' });
  expect((await post({ path: file.path, ticket: 'T-17' })).body).toEqual({ file: file.id, ticket: 'T-17' });
  expect(await fieldsOf(file)).toEqual({ ticket: 'T-17' });
  expect((await post({ path: 'cases/none.pdf', ticket: 1 })).body.detail).toContain(
    'There is no file at cases/none.pdf.',
  );
});

describe('a request', () => {
  const ask = (folder, more = {}) => ({
    type: 'requestFile',
    path: `${folder}/*/`,
    assignee: 'user:acc',
    destinations: ['Report'],
    ...more,
  });

  test('is made where the file is lacking and the source is there, and never doubled', async () => {
    for (const path of ['a/Order.pdf', 'b/Order.docx', 'b/Report.odt', 'c/other.txt'])
      await system.putObject(`lack/${path}`);
    const runs = await Promise.all([1, 2, 3].map(() => runSteps([ask('lack', { source: 'Order' })])));
    expect(runs.map(({ steps }) => steps[0].result.count).sort()).toEqual([0, 0, 1]);
    await system.putObject('lack/a/Report (old).pdf');
    expect(await listOf('acc', 'lack/')).toEqual(['open lack/a/Report']);
    expect(await subjectsTo('acc', 'lack/')).toHaveLength(1);
  });

  test('is not left open by a file that arrives while it is being made', async () => {
    await system.putObject('race/a/', Buffer.alloc(0));
    const storing = system.hold({ principal: 'run', operation: 'PutItem', text: 'request#' });
    const run = runSteps([ask('race')]);
    await storing.reached;
    await system.addFile('race/a/Report.pdf');
    storing.release();
    await run;
    expect((await requestsIn('race/')).filter(({ status }) => status !== 'fulfilled')).toEqual([]);
  });

  test('falls overdue, is still fulfilled, and fires its events', async () => {
    await system.putObject('late/a/', Buffer.alloc(0));
    await put('follow', {
      trigger: { type: 'event', events: ['request.*'] },
      steps: [{ type: 'condition', expression: 'event.request.folder == "late/a/"' }],
    });
    await runSteps([ask('late', { deadline: '2 days' })]);
    await later(3 * DAY);
    expect((await people.acc.requests.list({ query: { status: 'overdue' } })).items).toMatchObject([
      { path: 'late/a/Report' },
    ]);
    await system.putObject('late/a/Report.txt');
    const own = (await runsOf({ automation: 'follow' })).filter(({ steps }) => steps[0].result);
    expect(own.map(({ event }) => event)).toEqual(['request.fulfilled', 'request.overdue', 'request.opened']);
    expect(await subjectsTo('acc', 'late/')).toEqual([
      'Please add late/a/Report',
      'Overdue: Please add late/a/Report',
    ]);
  });

  test('can be withdrawn by an admin', async () => {
    await system.putObject('gone/a/', Buffer.alloc(0));
    await runSteps([ask('gone')]);
    const [params] = await requestsIn('gone/');
    expect((await refusal(people.acc.requests.withdraw({ params }))).status).toBe(403);
    await system.api.requests.withdraw({ params });
    expect(await requestsIn('gone/')).toEqual([]);
  });
});

test('a large invoice is filed once it is approved', async () => {
  await system.api.grants.put({
    body: { share: 'files', path: 'invoices/', subject: 'group:bookkeepers', access: 'read' },
  });
  expect((await put('approve', recipe('approve-large-invoices'))).warnings).toEqual([]);
  for (const amount of [900, 1200]) {
    const body = { share: 'files', path: `invoices/${amount}.txt`, size: 4, fields: { amount } };
    const { url, headers } = await system.api.files.upload({ body });
    await fetch(url, { method: 'PUT', headers, body: `${amount}`.padStart(4) });
  }
  await system.settle();
  const { items } = await people.bea.approvals.list();
  expect(items).toMatchObject([
    { message: expect.stringMatching(/^May we pay 1200.txt\? It arrived on \d+ \w+ \d{4}\.$/) },
  ]);
  await people.bea.approvals.decide({ params: { id: items[0].id }, body: { decision: 'approve' } });
  await system.settle();
  expect((await system.lookup('invoices/approved/1200.txt')).id).toBe(items[0].file);
});
