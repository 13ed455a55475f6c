import { CopyObjectCommand } from '@aws-sdk/client-s3';
import { beforeAll, expect, test } from 'vitest';
import { refusal } from '../../support/driver.ts';
import { INVOICE_FIELDS } from '../../support/slice.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
beforeAll(() => system.defineSchema(INVOICE_FIELDS));

function sign(path, content, more = {}) {
  return system.api.files.upload({ body: { share: 'files', path, size: content.length, ...more } });
}

async function send({ url, method, headers }, body) {
  return (await fetch(url, { method, headers, body })).status;
}

test('an upload arrives with its values, and downloads as it went in', async () => {
  const ticket = await sign('up/Rechnung “März”.pdf', 'content', {
    contentType: 'application/pdf',
    fields: { vendor: 'Acme', status: 'IN REVIEW' },
  });
  expect(await send(ticket, 'content')).toBe(200);
  const file = await system.lookup('up/Rechnung “März”.pdf');
  expect(file).toMatchObject({
    version: 1,
    contentType: 'application/pdf',
    fields: { vendor: 'Acme', status: 'review' },
    origins: { vendor: { source: 'upload', by: 'admin' } },
  });

  const download = await fetch((await system.api.files.download({ params: file })).url);
  expect(await download.text()).toBe('content');
  expect(download.headers.get('content-disposition')).toContain(
    "filename*=UTF-8''Rechnung%20%E2%80%9CM%C3%A4rz%E2%80%9D.pdf",
  );
});

test('a bad value or path is refused at signing', async () => {
  expect(await refusal(sign('a.pdf', 'x', { fields: { due: '2026-02-30' } }))).toMatchObject({
    status: 422,
    errors: [{ field: 'due' }],
  });
  for (const path of ['/a.pdf', 'a/../b.pdf', 'a//b.pdf', 'a/', '', 'x'.repeat(1025)]) {
    expect((await refusal(sign(path, 'x'))).errors[0].field).toBe('path');
  }
});

test('a URL takes neither another length nor a request without its condition', async () => {
  const ticket = await sign('length.txt', 'four');
  expect(await send(ticket, 'far more than four')).toBe(403);
  expect(await send({ ...ticket, headers: { 'content-type': ticket.headers['content-type'] } }, 'four')).toBe(
    403,
  );
  expect((await refusal(system.lookup('length.txt'))).status).toBe(404);
});

test('a URL that is used twice, or after someone else has put the file, replaces nothing', async () => {
  const [first, late] = [
    await sign('once.txt', 'one', { fields: { vendor: 'First' } }),
    await sign('once.txt', 'two', { fields: { vendor: 'Late' } }),
  ];
  expect([await send(first, 'one'), await send(first, 'two'), await send(late, 'two')]).toEqual([
    200, 412, 412,
  ]);
  expect(await system.lookup('once.txt')).toMatchObject({ version: 1, fields: { vendor: 'First' } });
});

test('a URL for an overwrite holds only for the content that was there at signing', async () => {
  await system.addFile('over.txt', { vendor: 'Kept' }, 'old');
  const stale = await sign('over.txt', 'mine');
  const ticket = await sign('over.txt', 'new', { fields: { amount: 5 } });
  expect([await send(ticket, 'new'), await send(stale, 'mine')]).toEqual([200, 412]);
  expect(await system.lookup('over.txt')).toMatchObject({ size: 3, fields: { vendor: 'Kept', amount: 5 } });
});

test('values apply once, even when the same bytes pass the condition again', async () => {
  await system.addFile('same.txt', undefined, 'same');
  const ticket = await sign('same.txt', 'same', { fields: { vendor: 'Uploaded' } });
  await send(ticket, 'same');
  await system.change(await system.lookup('same.txt'), { clear: ['vendor'] });
  expect(await send(ticket, 'same')).toBe(200);
  expect((await system.lookup('same.txt')).fields).toEqual({});
});

test('a late upload does not overwrite a value that was typed after signing', async () => {
  const file = await system.addFile('typed.txt');
  const ticket = await sign('typed.txt', 'new', { fields: { vendor: 'Uploaded', amount: 1 } });
  await system.change(file, { set: { vendor: 'Typed' } });
  await send(ticket, 'new');
  expect((await system.lookup('typed.txt')).fields).toEqual({ vendor: 'Typed', amount: 1 });
});

test("an upload's id in another object's metadata gives that object none of its values", async () => {
  const ticket = await sign('meant.txt', 'meant', { fields: { vendor: 'Meant' } });
  const id = new URL(ticket.url).searchParams.get('x-amz-meta-fieldstone-upload');
  await system.putObject('other.txt', 'other', { Metadata: { 'fieldstone-upload': id } });
  expect((await system.lookup('other.txt')).fields).toEqual({});

  await send(ticket, 'meant');
  await system.change(await system.lookup('meant.txt'), { clear: ['vendor'] });
  await system.s3.send(
    new CopyObjectCommand({
      Bucket: system.bucket,
      Key: 'copy.txt',
      CopySource: `${system.bucket}/meant.txt`,
    }),
  );
  await system.hurry();
  expect((await system.lookup('copy.txt')).fields).toEqual({});
});

test('a large file goes up in parts of fixed lengths, and is complete only with all of them', async () => {
  const content = Buffer.alloc(8 * 1024 * 1024 + 5, 'ab');
  const body = { share: 'files', path: 'large.bin', size: content.length, fields: { vendor: 'Large' } };
  const params = { id: (await system.api.files.beginMultipart({ body })).id };
  const { items } = await system.api.files.signParts({ params, body: { numbers: [1, 2] } });
  const put = ({ url, offset, size }) =>
    send({ url, method: 'PUT' }, content.subarray(offset, offset + size));
  expect(await put({ ...items[1], size: 4 })).toBe(403);
  expect(await put(items[1])).toBe(200);
  expect(await refusal(system.api.files.completeMultipart({ params }))).toMatchObject({
    status: 409,
    code: 'parts_missing',
  });
  const ann = await system.addUser('ann', { grants: { '': 'write' } });
  expect((await refusal(ann.files.abortMultipart({ params }))).status).toBe(404);

  await put(items[0]);
  const file = await system.api.files.completeMultipart({ params });
  expect(file).toMatchObject({ size: content.length, version: 1, fields: { vendor: 'Large' } });
  expect(await system.api.files.completeMultipart({ params })).toEqual(file);
});

test('an upload in parts does not replace what took its path meanwhile, and can be given up', async () => {
  const body = { share: 'files', path: 'contested.bin', size: 4 };
  const params = { id: (await system.api.files.beginMultipart({ body })).id };
  const { items } = await system.api.files.signParts({ params, body: { numbers: [1] } });
  await send({ url: items[0].url, method: 'PUT' }, 'mine');
  await system.putObject('contested.bin', 'theirs');
  expect((await refusal(system.api.files.completeMultipart({ params }))).code).toBe('destination_changed');
  await system.api.files.abortMultipart({ params });
  expect(await send({ url: items[0].url, method: 'PUT' }, 'mine')).toBe(404);
  expect((await refusal(sign('contested.bin', 'x', { overwrite: false }))).code).toBe('destination_exists');
});
