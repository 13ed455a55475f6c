import { SendMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { nameIn } from '../../../local/cloud/names.ts';
import { refusal } from '../../support/driver.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();

async function pathsIn(folder) {
  const items = await system.everyPage((cursor) =>
    system.api.files.list({ query: { share: 'files', folder, cursor, limit: 3 } }),
  );
  return items.map(({ path }) => path);
}

function deliver(key, type = 'Object Created') {
  const event = {
    source: 'aws.s3',
    'detail-type': type,
    detail: { bucket: { name: system.bucket }, object: { key, size: 1 } },
  };
  const QueueUrl = nameIn(system.awsSettings.endpoint, { type: 'queue', name: 'ingest' });
  return new SQSClient(system.awsSettings).send(
    new SendMessageCommand({ QueueUrl, MessageBody: JSON.stringify(event) }),
  );
}

/** Keeps ingest from starting on any event, since each batch begins by reading the configuration. */
function pauseIngest() {
  return system.hold({ principal: 'ingest', text: '"config"' }, { times: Number.POSITIVE_INFINITY });
}

test('an object becomes a record, inside folders that only its key implies', async () => {
  await system.putObject('a/b/report.PDF', 'twelve bytes', { ContentType: 'application/pdf' });
  await system.settle();

  expect(await pathsIn('a/')).toEqual(['a/b/']);
  const { items } = await system.api.files.list({ query: { share: 'files', folder: 'a/b/' } });
  expect(items).toEqual([
    {
      ...{
        id: expect.any(String),
        kind: 'file',
        share: 'files',
        path: 'a/b/report.PDF',
        name: 'report.PDF',
        size: 12,
      },
      ...{ contentType: 'application/pdf', modifiedAt: expect.any(String), version: 1 },
      ...{ fields: {}, origins: {}, attributes: {}, flags: [] },
    },
  ]);
  expect(await system.lookup('a/b/')).toMatchObject({ kind: 'folder', name: 'b' });
});

test('an overwrite keeps the id and the values, and a delete ends the record and its empty folders', async () => {
  await system.defineSchema([{ key: 'vendor', type: 'string' }]);
  const file = await system.addFile('life/x/doc.txt', { vendor: 'Acme' });
  await system.putObject('life/x/doc.txt', 'new');
  await system.settle();
  expect(await system.reread(file)).toMatchObject({ size: 3, version: 3, fields: { vendor: 'Acme' } });

  await system.deleteObject('life/x/doc.txt');
  await system.hurry();
  expect(await refusal(system.reread(file))).toMatchObject({ status: 404 });
  expect(await pathsIn('')).not.toContain('life/');
  expect((await system.historyOf(file)).map(({ event }) => event)).toEqual([
    'file.deleted',
    'file.uploaded',
    'file.fields_changed',
    'file.uploaded',
  ]);
});

test('a folder with values outlives its last file', async () => {
  await system.defineSchema([{ key: 'vendor', type: 'string' }]);
  await system.addFile('kept/inner/only.txt');
  await system.change(await system.lookup('kept/inner/'), { set: { vendor: 'Acme' } });
  await system.deleteObject('kept/inner/only.txt');
  await system.hurry();
  expect(await pathsIn('kept/')).toEqual(['kept/inner/']);
  expect((await system.lookup('kept/inner/')).fields).toEqual({ vendor: 'Acme' });
});

test('deleting an old version leaves the record, and deleting the latest brings back the one before', async () => {
  const oldest = await system.putObject('versions.txt', '1');
  await system.putObject('versions.txt', '22');
  const latest = await system.putObject('versions.txt', '333');
  const file = await system.lookup('versions.txt');
  await system.deleteObject('versions.txt', { VersionId: oldest.VersionId });
  await system.settle();
  expect(await system.reread(file)).toEqual(file);

  await system.deleteObject('versions.txt', { VersionId: latest.VersionId });
  await system.settle();
  expect((await system.reread(file)).size).toBe(2);
});

test('keys that differ in any byte are different files', async () => {
  const names = [
    'a b.pdf',
    'a+b.pdf',
    'a%20b.pdf',
    'A b.pdf',
    'caf\u00e9',
    'cafe\u0301',
    '100%',
    'x?y#z',
    '😀',
    'k'.repeat(1019),
  ];
  for (const name of names) await system.putObject(`keys/${name}`);
  await system.settle();
  expect((await pathsIn('keys/')).sort()).toEqual(names.map((name) => `keys/${name}`).sort());
  for (const name of names) {
    const { url } = await system.api.files.download({ params: await system.lookup(`keys/${name}`) });
    expect(await (await fetch(url)).text()).toBe(`content of keys/${name}`);
  }
});

test('an event whose key is form-encoded finds its object', async () => {
  const paused = system.hold({ principal: 'ingest', operation: 'HeadObject' });
  await system.putObject('encoded/a b é.pdf');
  await paused.reached;
  await deliver('encoded/a+b+%C3%A9.pdf');
  await expect.poll(() => pathsIn('encoded/')).toEqual(['encoded/a b é.pdf']);
});

test('events that come late, twice and in any order leave the records equal to the bucket', async () => {
  const action = fc.record({
    name: fc.constantFrom('a', 'b', 'd/c', 'd/e/f'),
    size: fc.option(fc.integer({ min: 1, max: 99 }), { freq: 3 }),
  });
  let round = 0;
  const property = fc.asyncProperty(
    fc.array(action, { minLength: 5, maxLength: 14 }),
    fc.array(fc.nat(), { minLength: 28, maxLength: 28 }),
    async (actions, random) => {
      const folder = `shuffled-${round++}/`;
      const bucket = new Map();
      const events = [];
      const paused = pauseIngest();
      for (const [index, { name, size }] of actions.entries()) {
        const key = `${folder}${name}`;
        await (size ? system.putObject(key, 'x'.repeat(size)) : system.deleteObject(key));
        size ? bucket.set(key, size) : bucket.delete(key);
        events.push(
          ...[0, 1].map((copy) => ({
            key,
            type: size ? 'Object Created' : 'Object Deleted',
            order: random[events.length + copy],
          })),
        );
        if (index === 3) paused.release();
      }
      for (const { key, type } of events.sort((left, right) => left.order - right.order))
        await deliver(key, type);
      await system.hurry();
      expect(new Map((await system.searchAll({ folder })).map(({ path, size }) => [path, size]))).toEqual(
        bucket,
      );
      expect(await system.searchAll({ folder })).toHaveLength(bucket.size);
      const folders = await system.searchAll({ folder, filter: { $kind: { _eq: 'folder' } } });
      const implied = ['', 'd/', 'd/e/']
        .map((name) => `${folder}${name}`)
        .filter((path) => [...bucket.keys()].some((key) => key.startsWith(path)));
      expect(folders.map(({ path }) => path)).toEqual(implied);
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 8 });
});

describe('races', () => {
  test('a lookup takes an object in before its event, which then changes nothing', async () => {
    const paused = pauseIngest();
    const file = await system.addFile('early.txt');
    paused.release();
    await system.settle();
    expect(await system.lookup('early.txt')).toEqual(file);
  });

  test('ingest has reserved a path when a lookup comes: both mean the same file', async () => {
    const creating = system.hold({ principal: 'ingest', operation: 'PutItem', text: 'fieldstone-files' });
    await system.putObject('both.txt');
    await creating.reached;
    const file = await system.lookup('both.txt');
    creating.release();
    await system.settle();
    expect(await system.searchAll({ filter: { $path: { _eq: 'both.txt' } } })).toEqual([file]);
    expect(await system.historyOf(file)).toHaveLength(1);
  });

  test('a lookup reserves a path that ingest was about to: the loser takes the winner’s id', async () => {
    const reserving = system.hold({ principal: 'ingest', operation: 'PutItem', text: '"loser.txt"' });
    await system.putObject('loser.txt');
    await reserving.reached;
    const file = await system.lookup('loser.txt');
    reserving.release();
    await system.settle();
    expect(await system.searchAll({ filter: { $path: { _eq: 'loser.txt' } } })).toEqual([file]);
  });

  test('an object is deleted between HEAD and put, and the delete’s own event finds nothing to do', async () => {
    const headed = system.hold(
      { principal: 'ingest', operation: 'HeadObject', text: 'gone.txt' },
      { after: true },
    );
    await system.putObject('gone.txt');
    await headed.reached;
    const second = system.intercept(
      { principal: 'ingest', operation: 'HeadObject', text: 'gone.txt' },
      (_call, proceed) => proceed(),
    );
    await system.deleteObject('gone.txt');
    await expect.poll(async () => second.seen > 0 && (await system.api.system.status()).pending).toBe(1);
    headed.release();
    await system.hurry();
    expect(await pathsIn('')).not.toContain('gone.txt');
  });

  test('an object is replaced between HEAD and put: the stale facts do not win', async () => {
    const file = await system.addFile('replaced.txt', undefined, '1');
    await system.settle();
    const headed = system.hold(
      { principal: 'ingest', operation: 'HeadObject', text: 'replaced.txt' },
      { after: true },
    );
    await system.putObject('replaced.txt', '22');
    await headed.reached;
    await system.putObject('replaced.txt', '333');
    await expect.poll(async () => (await system.reread(file)).size).toBe(3);
    headed.release();
    await system.hurry();
    expect(await system.reread(file)).toMatchObject({ size: 3, version: 2 });
  });
});
