import { gzipSync } from 'node:zlib';
import {
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { at, OPEN } from '../../support/access.ts';
import { useAutomations } from '../../support/automations.ts';
import { moveObject, passTime } from '../../support/files.ts';
import { dataUrl, pixel } from '../../support/images.ts';
import { exported, finished, imported } from '../../support/sheets.ts';
import { System, useSystem } from '../../support/system.ts';

const system = useSystem();
const { put } = useAutomations(system);
const BY_DIRECTOR = [
  { subject: 'everyone', allow: ['show'] },
  { subject: 'user:director', allow: ['write', 'edit'] },
];
const FIELDS = [
  { key: 'approved', type: 'boolean', boundToContent: true, permissions: BY_DIRECTOR },
  { key: 'signed', type: 'signature', multiple: true, permissions: OPEN },
  { key: 'note', type: 'string', permissions: OPEN },
  {
    key: 'witness',
    type: 'record',
    permissions: OPEN,
    fields: [
      { key: 'role', name: 'Role', type: 'string' },
      { key: 'mark', name: 'Mark', type: 'signature' },
    ],
  },
];
const SIGNATURE = dataUrl(pixel());
const BOTH = ['approved', 'signed'];
let director;
let reader;

beforeAll(async () => {
  director = await system.addUser('director', { grants: { '': 'write' } });
  reader = await system.addUser('reader', { grants: { '': 'read', 'mine/': 'write' } });
  await system.defineSchema(FIELDS);
});

const voidOn = async (file) =>
  (await system.reread(file)).flags
    .filter(({ code }) => code === 'content_changed')
    .map(({ field }) => field)
    .sort();
const sign = (file) =>
  system.change(file, { set: { approved: true, signed: [SIGNATURE], note: 'plain' } }, director);
const signed = async (path) => sign(await system.addFile(path));
const replace = (file, content = 'other content') =>
  system.addFile(file.path, undefined, `${content} ${file.id}`);

async function upload(api, path, body, fields) {
  const { url, headers } = await api.files.upload({ body: { ...at(path), size: body.length, fields } });
  await fetch(url, { method: 'PUT', headers, body });
  return system.lookup(path);
}

async function isFound(file) {
  await system.settle();
  const found = await system.searchAll({ filter: { $flags: { _eq: 'content_changed' } } }, reader);
  return found.some(({ id }) => id === file.id);
}

test('a copy with other content is void, and so is a copy of that, whatever its maker then does', async () => {
  const original = await signed('books/invoice.pdf');
  const copy = await reader.files.copy({ params: original, body: { path: 'mine/invoice.pdf' } });
  expect([copy.flags, await isFound(copy)]).toEqual([[], false]);

  const forged = await upload(reader, copy.path, 'pay me', { approved: true, signed: copy.fields.signed });
  expect(await voidOn(forged)).toEqual(BOTH);
  expect([await isFound(forged), await isFound(original)]).toEqual([true, false]);

  await system.change(
    forged,
    { set: { approved: true, signed: [SIGNATURE, ...copy.fields.signed] } },
    reader,
  );
  await reader.files.dismissFlags({ params: forged });
  const again = await reader.files.copy({ params: forged, body: { path: 'mine/again.pdf' } });
  expect(await voidOn(again)).toEqual(BOTH);
  expect(again.flags).toContainEqual({ field: 'signed', code: 'content_changed', entries: [1] });
  expect(await voidOn(original)).toEqual([]);
});

test('the same bytes void nothing: put again, moved by any tool, restored, or put back', async () => {
  const file = await signed('same/a.pdf');
  await system.addFile('same/a.pdf');
  await system.api.files.move({ params: file, body: { path: 'same/b.pdf' } });
  await moveObject(system, 'same/b.pdf', 'same/c.pdf');
  await passTime(system);
  expect(await voidOn(file)).toEqual([]);

  await replace(await system.reread(file));
  expect(await voidOn(file)).toEqual(BOTH);
  const { items } = await system.api.versions.list({ params: file });
  await system.api.versions.restore({ params: file, body: { versionId: items[1].versionId } });
  await system.api.files.delete({ params: file });
  await system.api.trash.restore({ params: file, body: {} });
  expect(await voidOn(file)).toEqual([]);

  await replace(await system.reread(file));
  await system.addFile('same/c.pdf', undefined, 'content of same/a.pdf');
  expect([await voidOn(file), await isFound(file)]).toEqual([[], false]);
});

test('a move that gives the object another ETag voids nothing', async () => {
  const object = { Bucket: system.bucket, Key: 'parts/a.bin' };
  const { UploadId } = await system.s3.send(new CreateMultipartUploadCommand(object));
  const Parts = await Promise.all(
    [Buffer.alloc(5 * 1024 * 1024), Buffer.from('end')].map(async (Body, index) => {
      const PartNumber = index + 1;
      return {
        PartNumber,
        ETag: (await system.s3.send(new UploadPartCommand({ ...object, UploadId, PartNumber, Body }))).ETag,
      };
    }),
  );
  await system.s3.send(
    new CompleteMultipartUploadCommand({ ...object, UploadId, MultipartUpload: { Parts } }),
  );
  const file = await sign(await system.lookup(object.Key));
  const etag = async () => (await system.services().files.get(file.id)).etag;
  const first = await etag();

  const copy = await system.api.files.copy({ params: file, body: { path: 'parts/copy.bin' } });
  await system.api.files.move({ params: file, body: { path: 'parts/b.bin' } });
  expect(await etag()).not.toBe(first);
  expect([await voidOn(file), await voidOn(copy)]).toEqual([[], []]);
});

test('setting a value again, or signing again, makes it good and shows in history', async () => {
  const file = await replace(await signed('again/a.pdf'));
  await system.settle();
  await imported(director, await exported(director, { folder: 'again/', columns: ['approved'] }));
  expect(await voidOn(file)).toEqual(BOTH);

  await system.change(file, { set: { approved: true } }, director);
  expect(await voidOn(file)).toEqual(['signed']);
  expect((await system.historyOf(file))[0]).toMatchObject({
    by: 'director',
    changes: { approved: { from: true, to: true } },
  });
  await system.change(file, { append: { signed: [SIGNATURE] } }, director);
  expect(await voidOn(file)).toEqual([]);

  expect(await voidOn(await upload(director, file.path, 'a third content', { approved: true }))).toEqual([
    'signed',
  ]);
});

test('neither an undo nor an edit of another part renews a signature', async () => {
  const file = await signed('undo/a.pdf');
  const { fields } = await system.change(file, { set: { witness: { role: 'clerk', mark: SIGNATURE } } });
  const job = await finished(system.api, system.api.bulk.edit({ body: { ids: [file.id], clear: BOTH } }));
  await replace(file);
  await finished(system.api, system.api.jobs.undo({ params: job }));
  await system.change(file, { set: { witness: { ...fields.witness, role: 'notary' } } });
  expect(await voidOn(file)).toEqual([...BOTH, 'witness']);
});

test('a blocking rule can test the flag', async () => {
  const [good, bad] = [await signed('rule/good.pdf'), await replace(await signed('rule/bad.pdf'))];
  await put('no-void', {
    trigger: { type: 'event', events: ['file.fields_changed'], blocking: true },
    filter: { $flags: { _eq: 'content_changed' } },
    steps: [{ type: 'fail', message: 'Have it signed again.' }],
  });
  await system.change(good, { set: { note: 'paid' } });
  await expect(system.change(bad, { set: { note: 'paid' } })).rejects.toThrow('Have it signed again.');
});

test('a backup that is restored over other content is void there', async () => {
  const files = [await signed('backup/same.pdf'), await signed('backup/other.pdf')];
  await system.settle();
  const entries = await system.everyPage((cursor) => system.api.backup.read({ query: { cursor } }));
  const wanted = entries.filter(
    ({ type, id, file }) => type === 'image' || files.some((one) => one.id === (id ?? file)),
  );

  const target = await new System().start();
  onTestFinished(() => target.stop());
  await target.defineSchema(FIELDS);
  await target.addFile('backup/same.pdf');
  await target.addFile('backup/other.pdf', undefined, 'replaced since');
  await target.api.backup.restore({
    body: gzipSync(JSON.stringify(wanted)),
    contentType: 'application/gzip',
  });
  const restored = await Promise.all(files.map((file) => target.reread(file)));
  expect(restored.map(({ flags }) => flags.map(({ field }) => field).sort())).toEqual([[], BOTH]);
});

test('a field that becomes bound is void where the content had changed before', async () => {
  const file = await replace(await system.addFile('later/a.pdf', { note: 'checked' }));
  expect([await voidOn(file), await isFound(file)]).toEqual([[], false]);
  await system.defineSchema(FIELDS.map((field) => ({ ...field, boundToContent: true })));
  expect([await voidOn(file), await isFound(file)]).toEqual([['note'], true]);
});
