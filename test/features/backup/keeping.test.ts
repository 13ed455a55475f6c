import { gzipSync } from 'node:zlib';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { contentsOf, passTime } from '../../support/files.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
beforeAll(() => system.defineSchema([{ key: 'status', type: 'string' }]));

const readBackup = () => system.everyPage((cursor) => system.api.backup.read({ query: { cursor } }));

/** Holds back the stream's records of one file, as a shard that lags does. */
function lag({ id }) {
  const { stream } = system.cloud;
  const peek = stream.peek;
  stream.peek = (...more) => peek.apply(stream, more).filter(({ item }) => !item.includes(`{"S":"${id}"}`));
  const end = () => {
    stream.peek = peek;
    stream.emit('record');
  };
  onTestFinished(end);
  return end;
}

test("while one file's shard lags, the status counts it, and a backup waits or says so", async () => {
  const file = await system.addFile('lagging.txt');
  await system.settle();
  const catchUp = lag(file);
  for (const status of ['two', 'three', 'four']) await system.change(file, { set: { status } });
  for (let look = 0; look < 3; look++) expect((await system.api.system.status()).pending).toBeGreaterThan(0);
  expect((await system.http('GET', '/v1/backup')).body).toMatchObject({
    status: 429,
    detail: expect.stringContaining('lagging.txt'),
  });

  const reading = system.hold(
    { principal: 'api', operation: 'Query', text: `history#${file.id}` },
    { after: true },
  );
  const backup = readBackup();
  await reading.reached;
  catchUp();
  reading.release();
  expect((await backup).filter((entry) => entry.file === file.id).map(({ version }) => version)).toEqual([
    1, 2, 3, 4,
  ]);
});

test('a backup brings back the trash and the versions, over the same bucket', async () => {
  await system.addFile('old.txt', undefined, 'one');
  const file = await system.addFile('old.txt', { status: 'kept' }, 'two');
  const params = { id: file.id };
  await system.api.files.move({ params, body: { path: 'moved.txt' } });
  await system.api.files.delete({ params });
  await passTime(system);
  const entries = (await readBackup()).filter((entry) => [entry.id, entry.file].includes(file.id));

  // The same entries under another id are what a new deployment would get.
  const id = 'f'.repeat(24);
  const body = gzipSync(JSON.stringify(entries).replaceAll(file.id, id));
  await system.api.backup.restore({ body, contentType: 'application/gzip' });
  await system.settle();
  expect((await system.api.trash.list()).items.map((item) => item.id)).toContain(id);
  expect((await system.api.trash.restore({ params: { id }, body: {} })).fields).toEqual({ status: 'kept' });
  expect(await contentsOf(system.api, { id })).toEqual(['two', 'one']);
});
