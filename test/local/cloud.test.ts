import { Readable } from 'node:stream';
import { DeleteItemCommand, DynamoDBClient, ListTablesCommand, ScanCommand } from '@aws-sdk/client-dynamodb';
import * as s3 from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { describe, expect, test } from 'vitest';
import { useSystem } from '../support/system.ts';

const system = useSystem();
const call = (Command, input) => system.s3.send(new Command({ Bucket: system.bucket, ...input }));
const textOf = async (Key, more = {}) =>
  (await call(s3.GetObjectCommand, { Key, ...more })).Body.transformToString();

describe('the AWS endpoint', () => {
  test("refuses callers without the data folder's credentials", async () => {
    await system.putObject('private.txt');
    const { endpoint, credentials } = system.awsSettings;
    expect(
      (
        await fetch(`${endpoint}/${system.bucket}/private.txt`, {
          headers: { origin: 'http://page.invalid' },
        })
      ).status,
    ).toBe(403);
    const guessing = new DynamoDBClient({
      ...system.awsSettings,
      credentials: { accessKeyId: credentials.accessKeyId, secretAccessKey: 'guess' },
    });
    await expect(guessing.send(new ScanCommand({ TableName: 'fieldstone-state' }))).rejects.toMatchObject({
      name: 'SignatureDoesNotMatch',
    });
  });

  test('refuses a presigned URL that has expired or was altered', async () => {
    await system.putObject('signed.txt');
    const sign = (options) =>
      getSignedUrl(system.s3, new s3.GetObjectCommand({ Bucket: system.bucket, Key: 'signed.txt' }), options);
    const urls = [
      await sign(),
      (await sign()).replace('signed.txt', 'private.txt'),
      await sign({ expiresIn: 1, signingDate: new Date(Date.now() - 5000) }),
    ];
    expect(await Promise.all(urls.map(async (url) => (await fetch(url)).status))).toEqual([200, 403, 403]);
  });

  test('says what it does not implement, and takes no write that the stream would miss', async () => {
    const dynamoDb = new DynamoDBClient({ ...system.awsSettings, maxAttempts: 1 });
    const attempts = [
      () => dynamoDb.send(new ListTablesCommand({})),
      () => dynamoDb.send(new DeleteItemCommand({ TableName: 'fieldstone-files', Key: { id: { S: 'x' } } })),
      () => call(s3.GetBucketPolicyCommand, {}),
    ];
    for (const attempt of attempts) await expect(attempt()).rejects.toThrow(/does not implement/);
  });
});

describe('S3', () => {
  test("takes the SDK's streamed and multipart uploads intact", async () => {
    const chunks = ['a', 'b', 'c'].map((letter) => Buffer.alloc(70_000, letter));
    await system.putObject('streamed', Readable.from(chunks), { ContentLength: 210_000 });
    expect(await textOf('streamed')).toBe(chunks.join(''));
    expect(await textOf('streamed', { Range: 'bytes=69999-70000' })).toBe('ab');

    const Body = Buffer.alloc(11 * 1024 * 1024, 'xyz');
    const { ETag } = await new Upload({
      client: system.s3,
      params: { Bucket: system.bucket, Key: 'parts', Body },
    }).done();
    expect(ETag).toMatch(/-3"$/);
    expect((await textOf('parts')) === Body.toString()).toBe(true);
  });

  test('refuses a body that does not match its checksum, and a key that is too long', async () => {
    await expect(system.putObject('corrupt', 'body', { ChecksumCRC32: 'AAAAAA==' })).rejects.toMatchObject({
      name: 'BadDigest',
    });
    await expect(textOf('corrupt')).rejects.toMatchObject({ name: 'NoSuchKey' });
    await expect(system.putObject('k'.repeat(1025))).rejects.toMatchObject({ name: 'KeyTooLongError' });
  });

  test('lists in byte order, and loses no key between pages', async () => {
    const keys = ['l/a', 'l/a/1', 'l/a/2', 'l/a0', 'l/b&<c>', 'l/z/1', 'l/\uff5e', 'l/😀'];
    for (const key of keys.toReversed()) await system.putObject(key);
    const list = async (input) => {
      const pages = await Array.fromAsync(
        s3.paginateListObjectsV2(
          { client: system.s3, pageSize: 1 },
          { Bucket: system.bucket, Prefix: 'l/', ...input },
        ),
      );
      return pages.map(({ Contents, CommonPrefixes }) => Contents?.[0].Key ?? CommonPrefixes[0].Prefix);
    };
    expect(await list({})).toEqual(keys);
    expect(await list({ Delimiter: '/' })).toEqual([
      'l/a',
      'l/a/',
      'l/a0',
      'l/b&<c>',
      'l/z/',
      'l/\uff5e',
      'l/😀',
    ]);
  });

  test('copies metadata and tags, and honours conditions', async () => {
    const { ETag } = await system.putObject('source', 'x', {
      Metadata: { Colour: 'red' },
      Tagging: 'team=a%20b',
      ContentType: 'text/plain',
    });
    const copy = (more) =>
      call(s3.CopyObjectCommand, { Key: 'target', CopySource: `${system.bucket}/source`, ...more });
    await expect(copy({ IfMatch: ETag })).rejects.toMatchObject({ name: 'NoSuchKey' });
    await expect(copy({ CopySourceIfMatch: '"other"' })).rejects.toMatchObject({
      name: 'PreconditionFailed',
    });
    await copy({ CopySourceIfMatch: ETag, IfNoneMatch: '*' });
    await expect(copy({ IfNoneMatch: '*' })).rejects.toMatchObject({ name: 'PreconditionFailed' });
    expect(await call(s3.HeadObjectCommand, { Key: 'target' })).toMatchObject({
      ETag,
      ContentType: 'text/plain',
      Metadata: { colour: 'red' },
    });
    expect((await call(s3.GetObjectTaggingCommand, { Key: 'target' })).TagSet).toEqual([
      { Key: 'team', Value: 'a b' },
    ]);

    await call(s3.DeleteObjectsCommand, { Delete: { Objects: [{ Key: 'source' }, { Key: 'target' }] } });
    await expect(textOf('target')).rejects.toMatchObject({ name: 'NoSuchKey' });
  });
});
