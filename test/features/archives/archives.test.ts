import { createCipheriv } from 'node:crypto';
import { unzipSync } from 'fflate';
import { beforeAll, expect, test } from 'vitest';
import { AwsError } from '../../../local/cloud/protocol.ts';
import { sha256 } from '../../../shared/util/ids.ts';
import { refusal } from '../../support/driver.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const pack = (body, api = system.api) => api.archives.create({ body, wait: 25 });
const noise = (length) =>
  createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(length));

async function unpack({ status, result }, read = String) {
  expect(status).toBe('succeeded');
  const entries = unzipSync(new Uint8Array(await (await fetch(result.url)).arrayBuffer()));
  return Object.fromEntries(Object.entries(entries).map(([name, bytes]) => [name, read(Buffer.from(bytes))]));
}

beforeAll(() => system.defineSchema([{ key: 'note', type: 'string' }]));

test('a folder comes with all below it, under its own name, and each file counts as downloaded', async () => {
  const contents = { 'Größe 写真.txt': 'one', 'empty.txt': '', 'deep/er/b.txt': 'two'.repeat(5000) };
  for (const [name, content] of Object.entries(contents))
    await system.addFile(`trips/alps/${name}`, undefined, content);
  await system.api.folders.create({ body: { share: 'files', path: 'trips/alps/bare/' } });
  await system.addFile('trips/beside.txt');
  await system.settle();
  const events = system.intercept({ operation: 'PutEvents', text: 'file.downloaded' }, (call, proceed) => {
    downloaded.push(...call.input.Entries.map(({ Detail }) => JSON.parse(Detail).file.name));
    return proceed();
  });
  const downloaded = [];

  const job = await pack({ ids: [(await system.lookup('trips/alps/')).id] });
  events.end();
  expect(await unpack(job)).toEqual({
    ...{ 'alps/': '', 'alps/bare/': '', 'alps/deep/': '', 'alps/deep/er/': '' },
    ...Object.fromEntries(Object.entries(contents).map(([name, content]) => [`alps/${name}`, content])),
  });
  expect(job.result).toMatchObject({ files: 3, skipped: 0 });
  expect((await fetch(job.result.url)).headers.get('content-disposition')).toContain('"alps.zip"');
  expect(downloaded.sort()).toEqual(['Größe 写真.txt', 'b.txt', 'empty.txt']);
});

test('a search packs what it finds, and a reader gets only what they may read', async () => {
  const [open, , secret] = [
    await system.addFile('mixed/open/a.txt', { note: 'yes' }),
    await system.addFile('mixed/open/b.txt', { note: 'no' }),
    await system.addFile('mixed/secret/c.txt', { note: 'yes' }),
  ];
  const reader = await system.addUser('reader', { grants: { 'mixed/open/': 'read' } });
  await system.settle();
  const search = { folder: 'mixed/', filter: { note: { _eq: 'yes' } } };
  expect(Object.keys(await unpack(await pack(search)))).toEqual(['open/a.txt', 'secret/c.txt']);
  expect(Object.keys(await unpack(await pack(search, reader)))).toEqual(['a.txt']);

  const byIds = await pack({ ids: [open.id, secret.id] }, reader);
  expect(Object.keys(await unpack(byIds))).toEqual(['a.txt']);
  expect(byIds.errors).toEqual([{ file: secret.id, code: 'not_found', detail: 'There is no such file.' }]);
  expect(await pack({ ids: [secret.id] }, reader)).toMatchObject({
    status: 'failed',
    errors: [{ code: 'not_found' }],
  });
});

test('large files go in parts of bounded size, and a part that fails is written again', async () => {
  const contents = {
    'a.bin': noise(37_000_001),
    'b.log': Buffer.alloc(9_000_000, 'line\n'),
    'c.jpg': noise(4_194_304),
  };
  const ids = [];
  for (const [name, content] of Object.entries(contents))
    ids.push((await system.addFile(`big/${name}`, undefined, content)).id);
  const parts = system.intercept({ operation: 'UploadPart' }, (_call, proceed) =>
    parts.seen === 2
      ? Promise.reject(new AwsError(400, 'InjectedFault', 'The second part fails.'))
      : proceed(),
  );
  const { id } = await system.api.archives.create({ body: { ids } });
  await system.hurry();

  const hashes = await unpack(await system.api.jobs.get({ params: { id } }), sha256);
  expect(hashes).toEqual(
    Object.fromEntries(Object.entries(contents).map(([name, bytes]) => [name, sha256(bytes)])),
  );
  expect(parts.seen).toBe(3 + 1);
});

test('a file that is replaced before its turn is named, and the others are packed', async () => {
  const files = [await system.addFile('racing/a.txt'), await system.addFile('racing/b.txt')];
  await system.settle();
  const held = system.hold({ operation: 'CreateMultipartUpload' });
  const started = pack({ ids: files.map(({ id }) => id) });
  await held.reached;
  await system.putObject('racing/a.txt', 'other bytes');
  held.release();
  const job = await started;
  expect(await unpack(job)).toEqual({ 'b.txt': 'content of racing/b.txt' });
  expect(job).toMatchObject({ result: { files: 1, skipped: 1 }, errors: [{ path: 'racing/a.txt' }] });
});

test.each([{}, { ids: ['a'], text: 'b' }, { filter: { unknown: { _eq: 1 } } }])(
  '%j is refused',
  async (body) => {
    expect((await refusal(pack(body))).status).toBe(422);
  },
);
