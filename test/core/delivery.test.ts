import { PutItemCommand } from '@aws-sdk/client-dynamodb';
import { beforeAll, describe, expect, test } from 'vitest';
import { jsonReply } from '../../local/cloud/protocol.ts';
import { HOUR, MINUTE } from '../../shared/util/time.ts';
import { INVOICE_FIELDS } from '../support/slice.ts';
import { useSystem } from '../support/system.ts';

const system = useSystem({ variables: { POWERTOOLS_LOG_LEVEL: 'SILENT' }, report: () => {} });

function automate(key, trigger, steps = [{ type: 'setFields', append: { tags: [key] } }]) {
  return system.api.automations.put({
    params: { key },
    body: { name: key, trigger: { type: 'event', ...trigger }, steps },
  });
}

async function runsOf(query) {
  return (await system.api.runs.list({ query })).items;
}

/** A file whose change has set the automation `count` going. */
async function changedFile(path) {
  const file = await system.addFile(path);
  await system.settle();
  return { file, change: () => system.change(file, { set: { amount: 1 } }) };
}

async function expectCountedOnce(file) {
  await system.hurry();
  expect((await system.reread(file)).fields.tags).toEqual(['count']);
  expect(await runsOf({ file: file.id })).toMatchObject([{ status: 'succeeded' }]);
  expect((await system.historyOf(file)).map(({ version }) => version)).toEqual([3, 2, 1]);
  expect((await system.searchAll({ filter: { $path: { _eq: file.path } } }))[0].version).toBe(3);
}

beforeAll(async () => {
  await system.defineSchema(INVOICE_FIELDS);
  await automate('count', { events: ['file.fields_changed'], fields: ['amount'] });
});

describe('a change takes effect once, when', () => {
  test.each([
    ['the relay fails before history', { principal: 'relay', text: 'history#' }],
    ['the relay fails at the feed', { principal: 'relay', operation: 'PutItem', text: '"feed"' }],
    ['the relay fails after the feed', { principal: 'relay', operation: 'PutEvents' }],
    [
      'dispatch dies between storing a run and sending it',
      { principal: 'dispatch', operation: 'SendMessageBatch' },
    ],
    ['a run dies before its write', { principal: 'run', operation: 'PutItem', text: 'fieldstone-files' }],
    [
      'a run dies between its write and its checkpoint',
      { principal: 'run', operation: 'PutItem', text: 'succeeded' },
    ],
  ])('%s', async (what, matcher) => {
    const { file, change } = await changedFile(`${what}.txt`);
    const fault = system.fail(matcher, 2);
    await change();
    await expectCountedOnce(file);
    expect(fault.seen).toBe(2);
  });

  test.each([
    ['its event is published twice', { principal: 'relay', operation: 'PutEvents' }],
    ['its run is queued twice', { principal: 'dispatch', operation: 'SendMessageBatch' }],
    ['taking the lease is repeated', { principal: 'run', operation: 'PutItem', text: 'running' }],
    ['the feed entry is put twice', { principal: 'relay', operation: 'PutItem', text: '"feed"' }],
  ])('%s', async (what, matcher) => {
    const { file, change } = await changedFile(`${what}.txt`);
    const fault = system.loseAnswer(matcher);
    await change();
    await expectCountedOnce(file);
    expect(fault.seen).toBe(1);
  });

  test('parts of batches fail inside a 200', async () => {
    const { file, change } = await changedFile('partial.txt');
    const answer = (matcher, bodyFor) =>
      system.intercept(matcher, async ({ input }) => jsonReply(bodyFor(input)), 1);
    const faults = [
      answer({ operation: 'PutEvents' }, () => ({
        FailedEntryCount: 1,
        Entries: [{ ErrorCode: 'ThrottlingException' }],
      })),
      answer({ operation: 'SendMessageBatch' }, () => ({
        Successful: [],
        Failed: [{ Id: '0', SenderFault: false, Code: 'InternalError' }],
      })),
      answer({ operation: 'BatchWriteItem', text: 'runs#' }, ({ RequestItems }) => ({
        UnprocessedItems: RequestItems,
      })),
      answer(
        { principal: 'api', operation: 'BatchGetItem', text: 'fieldstone-files' },
        ({ RequestItems }) => ({
          Responses: {},
          UnprocessedKeys: RequestItems,
        }),
      ),
    ];
    await change();
    await expectCountedOnce(file);
    await system.addFile('beside-partial.txt');
    const listed = await system.api.files.list({ query: { share: 'files', folder: '' } });
    expect(listed.items.map(({ path }) => path)).toEqual(
      expect.arrayContaining(['partial.txt', 'beside-partial.txt']),
    );
    expect(faults.map(({ seen }) => seen)).toEqual([1, 1, 1, 1]);
  });

  test('a worker stalls under its lease, and another takes the run over', async () => {
    const { file, change } = await changedFile('stalled.txt');
    system.loseAnswer({ principal: 'dispatch', operation: 'SendMessageBatch' });
    const stalled = system.hold({ principal: 'run', operation: 'PutItem', text: 'succeeded' });
    await change();
    await stalled.reached;
    await expect.poll(async () => (await runsOf({ file: file.id }))[0].status).toBe('succeeded');
    const finished = await runsOf({ file: file.id });
    stalled.release();
    await expectCountedOnce(file);
    expect(await runsOf({ file: file.id })).toEqual(finished);
  });
});

test('status counts work that is still in the stream', async () => {
  const { change } = await changedFile('pending.txt');
  const relaying = system.hold({ principal: 'relay', text: 'history#' });
  await change();
  await relaying.reached;
  expect((await system.api.system.status()).pending).toBeGreaterThan(0);
});

describe('an event that changes no version is published by tick if it could not be at once', () => {
  test('a download', async () => {
    await automate('downloaded', { events: ['file.downloaded'] });
    const { file } = await changedFile('download.txt');
    system.fail({ principal: 'api', operation: 'PutEvents' }, 1);
    await system.api.files.download({ params: file });
    await system.settle();
    expect((await system.reread(file)).fields).toEqual({});

    await system.tick(2 * MINUTE);
    await system.tick(HOUR);
    await system.settle();
    expect((await system.reread(file)).fields.tags).toEqual(['downloaded']);
  });

  test('a change of configuration', async () => {
    await system.settle();
    const published = [];
    system.fail({ principal: 'api', operation: 'PutEvents' }, 1);
    system.intercept({ principal: 'tick', operation: 'PutEvents' }, ({ input }, proceed) => {
      published.push(...input.Entries.map(({ Detail }) => JSON.parse(Detail)));
      return proceed();
    });
    await system.api.groups.put({ params: { key: 'finance' }, body: { name: 'Finance' } });
    await system.tick();
    await system.tick();
    expect(published).toMatchObject([
      { type: 'config.changed', collection: 'groups', key: 'finance', action: 'created', user: 'admin' },
    ]);
  });
});

describe('what fails for good is kept, and holds up nothing else', () => {
  test('a message ends among the dead letters, and can be redriven', async () => {
    const fault = system.fail({ principal: 'ingest', operation: 'HeadObject', text: 'poison.txt' });
    await Promise.all([system.putObject('dead/poison.txt'), system.putObject('dead/fine.txt')]);
    await system.hurry();
    const names = async () => (await system.searchAll({ folder: 'dead/' })).map(({ name }) => name);
    expect(await names()).toEqual(['fine.txt']);
    expect((await system.api.system.deadLetters()).items).toContainEqual({ source: 'ingest', count: 1 });

    fault.end();
    expect(await system.api.system.redrive()).toEqual({ redriven: 1 });
    await system.settle();
    expect(await names()).toEqual(['fine.txt', 'poison.txt']);
    expect(await system.api.system.status()).toEqual({ pending: 0, deadLetters: 0 });
  });

  test('the relay ignores what TTL removes', async () => {
    const Item = { id: { S: '$probe' }, mark: { S: 'expired' }, expiresAt: { N: '1' } };
    await system
      .services()
      .clients.dynamoDb()
      .send(new PutItemCommand({ TableName: 'fieldstone-files', Item }));
    const removals = [];
    system.cloud.stream.on('record', () =>
      removals.push(...system.cloud.stream.peek(100).filter(({ removal }) => removal)),
    );
    await system.cloud.expire();
    await system.settle();
    expect(removals).not.toEqual([]);
    expect(await system.api.system.status()).toEqual({ pending: 0, deadLetters: 0 });
  });

  test('a stream record that cannot be decoded is parked at once, and stays parked through a redrive', async () => {
    const { file, change } = await changedFile('behind.txt');
    const Item = { id: { S: 'damaged' }, version: { N: '1' }, format: { N: '1' }, data: { S: '{"cut' } };
    await system
      .services()
      .clients.dynamoDb()
      .send(new PutItemCommand({ TableName: 'fieldstone-files', Item }));
    await change();
    await expectCountedOnce(file);
    expect((await system.api.system.deadLetters()).items).toContainEqual({ source: 'relay', count: 1 });
    expect(await system.api.system.redrive({ body: { source: 'relay' } })).toEqual({ redriven: 1 });
    expect((await system.api.system.status()).deadLetters).toBe(1);
  });
});
