import { hash, randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { AwsError } from '../../../local/cloud/protocol.ts';
import { upload } from '../../../shared/contract/sdk.ts';
import { refusal } from '../../support/driver.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();

function refuse(matcher, status, code) {
  const message = 'arn:aws:kms:us-east-1:111111111111:key/secret says no.';
  return system.intercept(matcher, () => Promise.reject(new AwsError(status, code, message)));
}

test.each([
  [400, 'KMS.DisabledException', /KMS key cannot be used/],
  [400, 'KMS.KMSInvalidStateException', /KMS key cannot be used/],
  [400, 'InvalidRequest', /InvalidRequest/],
  [403, 'AccessDenied', /AccessDenied/],
  [403, 'InvalidObjectState', /archived/],
])(
  'a move whose copy gets %i %s names the cause, and leaves both paths usable',
  async (status, code, cause) => {
    const file = await system.addFile(`refused/${code}.txt`);
    const path = `elsewhere/${code}.txt`;
    const move = () => system.api.files.move({ params: { id: file.id }, body: { path } });
    const rule = refuse({ operation: 'CopyObject' }, status, code);
    const { detail, ...refused } = await refusal(move());
    expect(refused).toMatchObject({ status: 409, code: 'bucket_refused' });
    expect(detail).toMatch(cause);
    expect(detail).not.toContain('arn:');

    expect(await system.lookup(file.path)).toEqual(file);
    expect(await refusal(system.lookup(path))).toMatchObject({ status: 404 });
    await system.settle();
    rule.end();
    expect(await move()).toMatchObject({ id: file.id, path });
  },
);

test('a transfer ends even if the bucket stops showing its object halfway', async () => {
  const file = await system.addFile('halfway/a.txt');
  await system.settle();
  const claim = system.hold({ principal: 'api', operation: 'PutItem', text: 'transfer#' }, { after: true });
  const moving = refusal(system.api.files.move({ params: { id: file.id }, body: { path: 'halfway/b.txt' } }));
  await claim.reached;
  const rule = refuse({ operation: 'HeadObject', text: 'halfway/' }, 400, 'KMS.DisabledException');
  claim.release();
  expect(await moving).toMatchObject({ code: 'bucket_refused' });
  await system.tick(60_000);
  await system.hurry();
  expect(await system.api.system.status()).toEqual({ pending: 0, deadLetters: 0 });
  rule.end();
  expect(await system.lookup('halfway/a.txt')).toEqual(file);
});

test('a bucket with Object Lock gets a checksum with every upload', async () => {
  const checked = [];
  for (const operation of ['PutObject', 'UploadPart']) {
    system.intercept({ operation, text: system.bucket }, ({ input }, proceed) => {
      if (!input.ContentMD5)
        throw new AwsError(400, 'InvalidRequest', 'Content-MD5 is required with Object Lock.');
      checked.push(operation);
      return proceed();
    });
  }
  const put = (path, bytes) => upload(system.api, { share: 'files', path, content: new Blob([bytes]) });
  expect(await put('locked/empty.txt', '')).toMatchObject({ size: 0 });
  expect(await put('locked/small.txt', 'small')).toMatchObject({ size: 5 });
  expect(await put('locked/large.bin', randomBytes(64 * 1024 * 1024 + 1))).toMatchObject({
    size: 64 * 1024 * 1024 + 1,
  });
  await system.api.folders.create({ body: { share: 'files', path: 'locked/folder/' } });
  expect(checked).toEqual(['PutObject', 'PutObject', ...Array(9).fill('UploadPart'), 'PutObject']);
});

test('bytes that are not those of the checksum are not stored', async () => {
  const body = { share: 'files', path: 'damaged.txt', size: 4, md5: hash('md5', 'good', 'base64') };
  const { url, method, headers } = await system.api.files.upload({ body });
  expect((await fetch(url, { method, headers, body: 'evil' })).status).toBe(400);
  expect(await refusal(system.api.files.upload({ body: { ...body, md5: 'abc' } }))).toMatchObject({
    status: 422,
  });
});
