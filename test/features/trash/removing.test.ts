import { setTimeout as sleep } from 'node:timers/promises';
import { PutBucketVersioningCommand } from '@aws-sdk/client-s3';
import { beforeAll, expect, test } from 'vitest';
import { AwsError } from '../../../local/cloud/protocol.ts';
import { writeFile } from '../../../shared/core/files/write.ts';
import { bucketAuthor } from '../../../shared/model/files/record.ts';
import { refusal } from '../../support/driver.ts';
import { contentsOf, passTime, versionsUnder } from '../../support/files.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
beforeAll(() => system.defineSchema([{ key: 'vendor', type: 'string' }]));

const remove = ({ id }, api = system.api) => api.files.delete({ params: { id } });
const restore = ({ id }, body = {}, api = system.api) => api.trash.restore({ params: { id }, body });
const purge = ({ id }, api = system.api) => api.trash.purge({ params: { id } });
const move = ({ id }, path) => system.api.files.move({ params: { id }, body: { path } });
const idsInTrash = async (folder, api = system.api) =>
  (await api.trash.list({ query: { folder } })).items.map(({ id }) => id);
const denyDeletes = () =>
  system.intercept({ operation: 'DeleteObject' }, () =>
    Promise.reject(new AwsError(403, 'AccessDenied', 'No.')),
  );

async function deletedWithTwoVersions(path) {
  await system.addFile(path, { vendor: 'Acme' }, `${path} 1`);
  const file = await system.addFile(path, undefined, `${path} 2`);
  await remove(file);
  await passTime(system);
  return file;
}

test('a folder that two jobs remove leaves what was deleted before it', async () => {
  const old = await system.addFile('twice/old', undefined, 'old');
  await system.addFile('twice/along', undefined, 'along');
  await remove(old);
  const folder = await system.lookup('twice/');
  await remove(folder);
  await passTime(system);

  const late = system.hold({ principal: 'jobs', operation: 'Query', text: 'trash#' });
  const first = await system.http('DELETE', `/v1/trash/${folder.id}`);
  await late.reached;
  const second = await system.http('DELETE', `/v1/trash/${folder.id}`, { headers: { prefer: 'wait=25' } });
  expect(second.body).toMatchObject({ status: 'succeeded', result: { files: 1 } });
  late.release();
  await passTime(system);
  expect(await system.api.jobs.get({ params: { id: first.body.id } })).toMatchObject({ status: 'succeeded' });
  expect(await idsInTrash('twice/')).toEqual([old.id]);
  expect(await versionsUnder(system, 'twice/')).toEqual(['old']);
});

test('a grant on one file opens no earlier file at its path, and lets its holder delete', async () => {
  const earlier = await system.addFile('granted/a', { vendor: 'Secret' }, 'earlier');
  await system.deleteObject(earlier.path);
  await passTime(system);
  const file = await system.addFile('granted/a', undefined, 'later');
  await passTime(system);
  const bob = await system.addUser('bob', { grants: { 'bobs/': 'write' } });
  await system.api.links.share({ params: { id: file.id }, body: { subject: 'user:bob', access: 'write' } });
  expect((await system.reread(file)).flags).toMatchObject([{ candidates: [{ id: earlier.id }] }]);

  expect(JSON.stringify(await system.reread(file, bob))).not.toContain(earlier.id);
  expect(await idsInTrash('', bob)).toEqual([]);
  for (const attempt of [
    () => bob.files.history({ params: { id: earlier.id } }),
    () => bob.values.take({ params: { id: file.id }, body: { from: earlier.id } }),
    () => restore(earlier, { path: 'bobs/a' }, bob),
    () => purge(earlier, bob),
  ])
    expect((await refusal(attempt())).status).toBe(404);
  // S3's times are whole seconds, and bytes that arrive in the second of a delete are that file's move.
  await sleep(1000);
  await system.addFile('bobs/twin', undefined, 'earlier');
  await passTime(system);
  expect((await system.lookup('bobs/twin')).fields).toEqual({});

  expect((await system.http('DELETE', `/v1/files/${file.id}`, { token: bob.token })).status).toBe(204);
  expect(await idsInTrash('granted/')).toContain(file.id);
});

test("a move's source that the bucket keeps is no longer the moved file's", async () => {
  const file = await system.addFile('kept/a', undefined, 'both');
  const rule = denyDeletes();
  expect((await refusal(move(file, 'kept/b'))).code).toBe('bucket_refused');
  await passTime(system);
  rule.end();
  const other = await system.addFile('kept/a', undefined, 'its own');
  expect(other.id).not.toBe(file.id);

  await move(file, 'kept/c');
  await passTime(system);
  await remove(file);
  await purge(file);
  expect(await contentsOf(system.api, other)).toEqual(['its own', 'both']);
  expect(await versionsUnder(system, 'kept/')).toEqual(['both', 'its own']);
});

test('a removal that read the file before its restore removes nothing', async () => {
  const file = await deletedWithTwoVersions('stale/a');
  const read = system.hold({ principal: 'api', service: 'dynamodb', text: file.id }, { after: true });
  const purging = refusal(purge(file));
  await read.reached;
  await restore(file);
  read.release();
  expect((await purging).code).toBe('not_deleted');
  expect(await contentsOf(system.api, file)).toEqual(['stale/a 2', 'stale/a 1']);
});

test('a file is not removed while it is being restored', async () => {
  const file = await deletedWithTwoVersions('busy/a');
  const copied = system.hold({ operation: 'CopyObject' }, { after: true });
  const restoring = restore(file);
  await copied.reached;
  expect((await refusal(purge(file))).code).toBe('path_busy');
  copied.release();
  await restoring;
  expect(await contentsOf(system.api, file)).toEqual(['busy/a 2', 'busy/a 1']);
});

test('neither a restore nor its bytes bring a file back while it is being removed', async () => {
  const file = await deletedWithTwoVersions('going/a');
  const deleting = system.hold({ principal: 'api', operation: 'DeleteObject' });
  const purging = purge(file);
  await deleting.reached;
  expect((await refusal(restore(file))).code).toBe('content_gone');
  await system.putObject(file.path, 'going/a 2');
  expect((await system.lookup(file.path)).id).not.toBe(file.id);
  deleting.release();
  await purging;
  expect(await versionsUnder(system, 'going/')).toEqual(['going/a 2']);
});

test('a removal that the bucket refuses leaves the file restorable, with every version', async () => {
  const file = await deletedWithTwoVersions('locked/a');
  const rule = denyDeletes();
  expect((await refusal(purge(file))).code).toBe('bucket_refused');
  rule.end();
  await restore(file);
  expect(await contentsOf(system.api, file)).toEqual(['locked/a 2', 'locked/a 1']);
});

test('a restore whose record ends halfway says so, and frees its path', async () => {
  const file = await deletedWithTwoVersions('ended/a');
  const copied = system.hold({ operation: 'CopyObject' }, { after: true });
  const restoring = refusal(restore(file));
  await copied.reached;
  await writeFile(system.services(), {
    id: file.id,
    author: bucketAuthor(),
    includeDeleted: true,
    plan: () => ({ silent: true, facts: { keptUntil: '2020-01-01T00:00:00.000Z' } }),
  });
  copied.release();
  expect(await restoring).toMatchObject({ status: 409, code: 'source_changed' });
  expect((await move(await system.lookup(file.path), 'ended/b')).path).toBe('ended/b');
});

function setVersioning(Status) {
  return system.s3.send(
    new PutBucketVersioningCommand({ Bucket: system.bucket, VersioningConfiguration: { Status } }),
  );
}

test.each([
  ['Suspended', ['3']],
  ['Enabled', ['3', '2']],
])(
  'a file made with versioning %s gets no contents of one whose delete marker it ends',
  async (status, contents) => {
    const path = `${status}/a`;
    await setVersioning('Enabled');
    const earlier = await system.addFile(path, undefined, `${status} 1`);
    await setVersioning('Suspended');
    await remove(earlier);
    await setVersioning(status);
    await system.addFile(path, undefined, `${status} 2`);
    await setVersioning('Suspended');
    const file = await system.addFile(path, undefined, `${status} 3`);
    await passTime(system);
    expect(await contentsOf(system.api, file)).toEqual(contents.map((text) => `${status} ${text}`));

    await remove(file);
    await purge(file);
    expect(await versionsUnder(system, path)).toEqual([`${status} 1`]);
  },
);
