import { hash, randomBytes } from 'node:crypto';
import { S3 } from '@aws-sdk/client-s3';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { upload } from '../../shared/contract/sdk.ts';
import { MEGABYTE } from '../../shared/util/bytes.ts';
import { refusal } from '../support/driver.ts';
import { passTime } from '../support/files.ts';
import { useSystem } from '../support/system.ts';
import { findTool } from '../support/tools.ts';
import { Ceph } from './ceph.ts';

describe.skipIf(!findTool('radosgw'))('a share on Ceph', () => {
  const system = useSystem({ variables: { FIELDSTONE_COPY_PART_BYTES: String(8 * MEGABYTE) } });
  const [share, Bucket] = ['ceph', 'studio'];
  const HELD = [
    'a b+c%20é.txt',
    'odd +%41 ü/inner/b.txt',
    ...Array.from({ length: 450 }, (_, index) => `many/${index} +.txt`),
  ];
  let [ceph, s3] = [];

  const put = (path, bytes, more = {}) =>
    upload(system.api, { share, path, content: new Blob([bytes]), ...more });
  const move = ({ id }, body) => system.api.files.move({ params: { id }, body });
  const digestOf = async ({ id }) => {
    const { url } = await system.api.files.download({ params: { id } });
    return hash('md5', Buffer.from(await (await fetch(url)).arrayBuffer()));
  };
  const keysUnder = async (Prefix) =>
    ((await s3.listObjectsV2({ Bucket, Prefix })).Contents ?? []).map(({ Key }) => Key);

  beforeAll(async () => {
    ceph = new Ceph();
    const store = await ceph.start();
    s3 = new S3({
      ...store,
      credentials: { ...store },
      forcePathStyle: true,
      requestChecksumCalculation: 'WHEN_REQUIRED',
    });
    await s3.createBucket({ Bucket });
    for (const Key of HELD) await s3.putObject({ Bucket, Key, Body: Key });
    await system.defineSchema([
      { key: 'vendor', type: 'string' },
      { key: 'stage', type: 'string', mirrorToTag: true },
    ]);
    await system.api.shares.put({ params: { key: share }, body: { bucket: Bucket, store } });
    await system.settle();
  });

  afterEach(async () => {
    await passTime(system);
    expect(await system.api.system.status()).toEqual({ pending: 0, deadLetters: 0 });
  });
  afterAll(() => ceph.stop());

  test('is crawled whole, with odd names, and again without a change', async () => {
    expect((await system.searchAll({ share })).map(({ path }) => path).sort()).toEqual(HELD.toSorted());
    const { result } = await system.api.shares.crawl({ params: { key: share }, wait: 25 });
    expect(result).toMatchObject({ unchanged: HELD.length, added: 0, updated: 0, deleted: 0 });
  });

  test('takes an upload and an overwrite, and no URL that is used late', async () => {
    const first = await put('over/a.txt', 'one', { fields: { vendor: 'Acme' } });
    const late = await system.api.files.upload({ body: { share, path: 'over/a.txt', size: 4 } });
    expect(await put('over/a.txt', 'second')).toMatchObject({
      id: first.id,
      size: 6,
      fields: { vendor: 'Acme' },
    });
    expect((await fetch(late.url, { method: 'PUT', headers: late.headers, body: 'late' })).status).toBe(412);
    expect(await digestOf(first)).toBe(hash('md5', 'second'));
  });

  test('takes an upload in parts, also over another, and not over what came meanwhile', async () => {
    const [path, bytes] = ['parts/large.bin', randomBytes(65 * MEGABYTE)];
    const { id } = await put(path, 'small');
    expect(await put(path, bytes)).toMatchObject({ id, size: bytes.length });
    expect(await digestOf({ id })).toBe(hash('md5', bytes));

    const params = { id: (await system.api.files.beginMultipart({ body: { share, path, size: 1 } })).id };
    const { items } = await system.api.files.signParts({ params, body: { numbers: [1] } });
    await fetch(items[0].url, { method: 'PUT', body: 'x' });
    await put(path, 'meanwhile');
    expect(await refusal(system.api.files.completeMultipart({ params }))).toMatchObject({
      code: 'destination_changed',
    });
    await system.api.files.abortMultipart({ params });
  });

  test.each([
    ['a small file', 'small é+%.txt', 100],
    ['20 MB', 'plain.bin', 20 * MEGABYTE],
    ['20 MB under an odd name', 'a b+é%.bin', 20 * MEGABYTE],
  ])('takes %s from S3, moves it within, over another, and gives it back', async (_what, name, size) => {
    const bytes = randomBytes(size);
    const file = await system.addFile(`from/${name}`, { vendor: 'Acme' }, bytes);
    await put(`moved/over/${name}`, 'in the way');
    for (const to of [
      { share, path: 'moved/in/' },
      { share, path: 'moved/over/', overwrite: true },
      { share: 'files', path: 'back/' },
    ]) {
      await move(file, to);
      await system.settle();
      expect(await system.reread(file)).toMatchObject({
        share: to.share,
        path: `${to.path}${name}`,
        fields: { vendor: 'Acme' },
      });
      expect(await digestOf(file)).toBe(hash('md5', bytes));
    }
    expect(await keysUnder('moved/')).toEqual([]);
  });

  test('has its folders made, copied, moved and deleted', async () => {
    await system.api.folders.create({ body: { share, path: 'tree/empty/' } });
    await put('tree/a b.txt', 'leaf');
    const body = (from, to) => ({ body: { share, path: from, ...(to && { to: { path: to } }) }, wait: 25 });
    const clean = { status: 'succeeded', errors: [] };
    expect(await system.api.folders.copy(body('tree/', 'tree-copy/'))).toMatchObject(clean);
    expect(await system.api.folders.move(body('tree-copy/', 'tree-moved/'))).toMatchObject(clean);
    expect(await system.api.folders.delete(body('tree/'))).toMatchObject(clean);
    expect(await keysUnder('tree')).toEqual(['tree-moved/a b.txt', 'tree-moved/empty/']);
  });

  test("mirrors a field to a tag, and follows another tool's move at the next crawl", async () => {
    const file = await put('outside/a.txt', 'moved by another tool', { fields: { stage: 'final' } });
    await system.settle();
    expect((await s3.getObjectTagging({ Bucket, Key: file.path })).TagSet).toEqual([
      { Key: 'stage', Value: 'final' },
    ]);
    await s3.copyObject({ Bucket, Key: 'outside/b.txt', CopySource: `${Bucket}/${file.path}` });
    await s3.deleteObject({ Bucket, Key: file.path });
    await system.api.shares.crawl({ params: { key: share }, wait: 25 });
    await passTime(system);
    expect(await system.reread(file)).toMatchObject({ path: 'outside/b.txt', fields: { stage: 'final' } });
  });
});
