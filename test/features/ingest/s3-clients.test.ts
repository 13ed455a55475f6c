import { createCipheriv, createHash } from 'node:crypto';
import { appendFileSync, createReadStream, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { useSeparateSystem } from '../../support/process.ts';
import { findTool, runS3Tool } from '../../support/tools.ts';

const system = useSeparateSystem();
const [aws, rclone] = [findTool('aws'), findTool('rclone')];
const tree = join(system.folder, 'tree');

const MEGABYTE = 1024 * 1024;
// With a prefix of four bytes, this makes a key of 1,024.
const LONGEST = `${`${'d'.repeat(203)}/`.repeat(4)}${'n'.repeat(204)}`;
const SMALL = [
  'a b.pdf',
  'a+b.pdf',
  'a%20b.pdf',
  'date=1/请求.pdf',
  LONGEST,
  ...Array.from({ length: 20 }, (_, index) => `many/${index % 3}/${index}.txt`),
];

function write(path, content) {
  mkdirSync(dirname(join(tree, path)), { recursive: true });
  writeFileSync(join(tree, path), content);
}

beforeAll(() => {
  for (const path of SMALL) write(path, `content of ${path}`);
  write('empty', '');
  const noise = createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16));
  for (let part = 0; part < 20; part++)
    appendFileSync(join(tree, 'large.bin'), noise.update(Buffer.alloc(10 * MEGABYTE)));
});

async function digestOf(stream) {
  const hash = createHash('sha1');
  for await (const chunk of stream) hash.update(chunk);
  return hash.digest('hex');
}

async function expectRecordsEqualTree(prefix, paths) {
  await system.settle();
  const files = await system.searchAll({ folder: prefix });
  expect(files.map(({ path }) => path).sort()).toEqual(paths.map((path) => `${prefix}${path}`).sort());
  for (const file of files) {
    const { body } = await fetch((await system.api.files.download({ params: file })).url);
    expect(await digestOf(body)).toBe(
      await digestOf(createReadStream(join(tree, file.path.slice(prefix.length)))),
    );
  }
}

async function expectSyncWorks(prefix, sync) {
  write('doomed.txt', `only until the second sync to ${prefix}`);
  await system.addFile(`warm-up/${prefix}file`);
  await system.searchAll();
  const before = await system.peakMemory();
  await sync();
  await expectRecordsEqualTree(prefix, [...SMALL, 'empty', 'large.bin', 'doomed.txt']);
  expect((await system.peakMemory()) - before).toBeLessThan(150 * MEGABYTE);

  const unchanged = await system.searchAll({ folder: prefix, filter: { $name: { _neq: 'doomed.txt' } } });
  rmSync(join(tree, 'doomed.txt'));
  await sync();
  await system.settle();
  expect(await system.searchAll({ folder: prefix })).toEqual(unchanged);
}

test.skipIf(!aws)(
  'the AWS CLI syncs a tree, and every object is one record that downloads byte for byte',
  () =>
    expectSyncWorks('aws/', () =>
      runS3Tool(system, aws, 's3', 'sync', '--delete', '--quiet', tree, `s3://${system.bucket}/aws/`),
    ),
);

test.skipIf(!rclone)('rclone syncs a tree, and every object is one record that downloads byte for byte', () =>
  expectSyncWorks('rcl/', () => runS3Tool(system, rclone, 'sync', tree, `local:${system.bucket}/rcl/`)),
);

async function expectMoveKeepsValues(folder, move) {
  await system.defineSchema([{ key: 'vendor', type: 'string' }]);
  // Over 8 MB the AWS CLI copies in parts, which changes the ETag.
  const files = [
    await system.addFile(`${folder}/from/small.txt`, { vendor: 'Small' }),
    await system.addFile(
      `${folder}/from/large.bin`,
      { vendor: 'Large' },
      Buffer.alloc(9 * MEGABYTE + folder.length, folder),
    ),
  ];
  await move(`${system.bucket}/${folder}/from/`, `${system.bucket}/${folder}/to/`);
  await system.settle();
  for (const file of files) {
    expect(await system.reread(file)).toMatchObject({
      path: `${folder}/to/${file.name}`,
      fields: file.fields,
    });
    const events = (await system.historyOf(file)).map(({ event }) => event);
    expect(events).toEqual(['file.moved', 'file.fields_changed', 'file.uploaded']);
  }
}

test.skipIf(!aws)('aws s3 mv keeps ids and values', () =>
  expectMoveKeepsValues('mv', (from, to) =>
    runS3Tool(system, aws, 's3', 'mv', '--recursive', '--quiet', `s3://${from}`, `s3://${to}`),
  ),
);

test.skipIf(!rclone)('rclone move keeps ids and values', () =>
  expectMoveKeepsValues('move', (from, to) =>
    runS3Tool(system, rclone, 'move', `local:${from}`, `local:${to}`),
  ),
);
