import { GetObjectAclCommand, HeadObjectCommand } from '@aws-sdk/client-s3';
import { beforeAll, expect, test } from 'vitest';
import { AwsError } from '../../../local/cloud/protocol.ts';
import { upload } from '../../../shared/contract/upload.ts';
import { refusal } from '../../support/driver.ts';
import {
  addUnversionedShare,
  contentsOf,
  download,
  moveObject,
  passTime,
  pauseIngest,
  versionsUnder,
} from '../../support/files.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem({ variables: { FIELDSTONE_COPY_PART_BYTES: String(5 * 1024 * 1024) } });
beforeAll(() => system.defineSchema([{ key: 'vendor', type: 'string' }]));

const send = (api, path, text) => upload(api, { share: 'files', path, content: new Blob([text]) });
const versionsOf = async ({ id }) => (await system.api.versions.list({ params: { id } })).items;
const move = ({ id }, path) => system.api.files.move({ params: { id }, body: { path } });

test('versions name who uploaded each, follow moves by any tool, and one can be made the newest', async () => {
  const ann = await system.addUser('ann', { grants: { '': 'write' } });
  const file = await system.change(await send(ann, 'follow/a.txt', 'one'), { set: { vendor: 'Acme' } });
  await send(system.api, file.path, 'two');
  const [{ versionId: idBeforeMove }] = await versionsOf(file);
  await move(file, 'follow/b.txt');
  await system.addFile('follow/b.txt', undefined, 'three');
  await moveObject(system, 'follow/b.txt', 'follow/c.txt');
  await passTime(system);

  const versions = await versionsOf(file);
  expect(versions).toMatchObject([
    { size: 5, by: null, current: true },
    { size: 3, by: 'admin', current: false },
    { size: 3, by: 'ann', current: false },
  ]);
  expect(await contentsOf(ann, file)).toEqual(['three', 'two', 'one']);
  expect(await download(ann, file, idBeforeMove)).toBe('two');
  const [params, { versionId }] = [{ id: file.id }, versions[2]];
  expect(await (await fetch((await ann.files.preview({ params, query: { versionId } })).url)).text()).toBe(
    'one',
  );

  expect(await ann.versions.restore({ params, body: { versionId } })).toMatchObject({
    id: file.id,
    size: 3,
    fields: file.fields,
  });
  await passTime(system);
  expect(await contentsOf(ann, file)).toEqual(['one', 'three', 'two', 'one']);
  expect((await versionsOf(file))[0].by).toBe('ann');
  const paged = await system.everyPage((cursor) =>
    ann.versions.list({ params, query: { limit: 3, cursor } }),
  );
  expect(paged).toEqual(await versionsOf(file));
});

test('puts that ingest never saw are versions too, also after a move', async () => {
  const paused = pauseIngest(system);
  for (const text of ['1', '2', '3']) await system.putObject('quick/a', text);
  const file = await system.lookup('quick/a');
  for (const text of ['4', '5']) await system.putObject('quick/a', text);
  expect(await contentsOf(system.api, file)).toEqual(['5', '4', '3', '2', '1']);
  paused.release();
  for (const path of ['quick/b', 'quick/a', 'quick/c']) await move(file, path);
  await passTime(system);
  expect(await contentsOf(system.api, file)).toEqual(['5', '4', '3', '2', '1']);
  expect(await versionsUnder(system, 'quick/')).toEqual(['1', '2', '3', '4', '5']);
});

test('another file that had the path is never among them', async () => {
  const first = await send(system.api, 'apart/a', 'deleted');
  const [{ versionId }] = await versionsOf(first);
  await system.api.files.delete({ params: { id: first.id } });
  await move(await send(system.api, 'apart/a', 'moved away'), 'apart/b');
  const third = await send(system.api, 'apart/a', 'overwritten');
  expect(await contentsOf(system.api, third)).toEqual(['overwritten']);
  const source = await send(system.api, 'apart/source', 'copied');
  const copy = await system.api.files.copy({
    params: { id: source.id },
    body: { path: 'apart/a', overwrite: true },
  });
  await send(system.api, 'apart/a', 'replaced');
  await passTime(system);
  expect(await contentsOf(system.api, copy)).toEqual(['replaced', 'copied']);
  expect((await refusal(download(system.api, copy, versionId))).status).toBe(404);
  expect(
    (await refusal(system.api.versions.restore({ params: { id: copy.id }, body: { versionId } }))).status,
  ).toBe(404);
});

test("a file that is put over a move's source does not get the moved file's versions", async () => {
  await send(system.api, 'race/a', 'old');
  const file = await send(system.api, 'race/a', 'moving');
  const copied = system.hold({ operation: 'CopyObject' }, { after: true });
  const moving = move(file, 'race/b');
  await copied.reached;
  await system.putObject('race/a', 'newcomer');
  copied.release();
  await moving;
  expect(await contentsOf(system.api, await system.lookup('race/a'))).toEqual(['newcomer']);
  await passTime(system);
  expect(await contentsOf(system.api, file)).toEqual(['moving', 'old']);
});

test('a bucket without versioning says so, and a restore names the cause', async () => {
  await addUnversionedShare(system, 'plain');
  const versioning = (key) => system.api.versions.ofShare({ params: { key } });
  expect([await versioning('files'), await versioning('plain')]).toEqual([
    { versioned: true },
    { versioned: false },
  ]);
  const put = (text) => upload(system.api, { share: 'plain', path: 'a', content: new Blob([text]) });
  await put('one');
  const file = await put('two');
  expect(await contentsOf(system.api, file)).toEqual(['two']);
  await system.api.files.delete({ params: { id: file.id } });
  expect(await refusal(system.api.trash.restore({ params: { id: file.id }, body: {} }))).toMatchObject({
    status: 410,
    code: 'content_gone',
  });
  // The construct that the tests synthesize declares no such bucket.
  await system.hurry();
  for (const need of system.needs) if (need.includes(':::plain')) system.needs.delete(need);
});

test.each([
  ['whole', 'small'],
  ['in parts', Buffer.alloc(5 * 1024 * 1024 + 1)],
])('a move %s keeps the KMS key and the ACL, and a copy is private', async (name, body) => {
  const protection = { ServerSideEncryption: 'aws:kms', SSEKMSKeyId: 'arn:aws:kms:us-east-1:1:key/own' };
  await system.putObject(`${name}/a`, body, { ...protection, ACL: 'public-read' });
  const at = (Key) => ({ Bucket: system.bucket, Key });
  const grantsAt = async (path) => (await system.s3.send(new GetObjectAclCommand(at(path)))).Grants;
  const grants = await grantsAt(`${name}/a`);
  const file = await move(await system.lookup(`${name}/a`), `${name}/b`);
  await system.api.files.copy({ params: { id: file.id }, body: { path: `${name}/c` } });
  for (const path of ['b', 'c'])
    expect(await system.s3.send(new HeadObjectCommand(at(`${name}/${path}`)))).toMatchObject(protection);
  expect(grants).toHaveLength(2);
  expect(await grantsAt(`${name}/b`)).toEqual(expect.arrayContaining(grants));
  expect(await grantsAt(`${name}/c`)).toHaveLength(1);
});

test('a destination that takes no ACLs refuses the move, and nothing changes', async () => {
  await system.putObject('no-acl/a', 'x', { ACL: 'public-read' });
  const file = await system.lookup('no-acl/a');
  system.intercept({ operation: 'CopyObject' }, () =>
    Promise.reject(new AwsError(400, 'AccessControlListNotSupported', 'No ACLs')),
  );
  expect((await refusal(move(file, 'no-acl/b'))).detail).toContain('AccessControlListNotSupported');
  expect(await system.reread(file)).toEqual(file);
});
