import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { startSync } from '../../../local/sync.ts';
import { download, passTime } from '../../support/files.ts';
import { temporaryFolder, useSystem } from '../../support/system.ts';
import { findTool, runS3Tool } from '../../support/tools.ts';

const system = useSystem();
const [aws, rclone, vim] = ['aws', 'rclone', 'vim'].map((name) => findTool(name));
beforeAll(() => system.defineSchema([{ key: 'vendor', type: 'string' }]));

const VALUES = { vendor: 'Acme' };
const offered = ({ flags }) => flags.flatMap(({ candidates }) => candidates.map(({ id }) => id));

function newFolder() {
  const root = temporaryFolder();
  onTestFinished(() => rmSync(root, { recursive: true }));
  return root;
}

/** A folder with one file that has values, under `--sync`. */
async function synced(name) {
  const root = newFolder();
  const local = join(root, name);
  writeFileSync(local, `first ${name}\n`);
  const sync = startSync(system.runner, root, expect.unreachable);
  onTestFinished(sync.stop);
  await sync.pass();
  const file = await system.change(await system.lookup(name), { set: VALUES });
  return { root, local, file, settle: () => sync.pass().then(() => passTime(system)) };
}

async function expectSaveKeeps(name, save) {
  const { local, file, settle } = await synced(name);
  save(local);
  await settle();
  expect(await system.lookup(name)).toMatchObject({ id: file.id, fields: VALUES, flags: [] });
  expect(await download(system.api, file)).toBe(readFileSync(local, 'utf8'));
  expect(readFileSync(local, 'utf8')).toContain('second');
}

test
  .skipIf(!vim)
  .each(['backup backupcopy=no', 'backup backupcopy=no backupext=.orig', 'backup backupcopy=yes'])(
  'a save by vim with %s keeps id and values through --sync',
  (settings) =>
    expectSaveKeeps(`${settings}.txt`, (local) =>
      execFileSync(vim, [
        '-es',
        '-u',
        'NONE',
        '-i',
        'NONE',
        '-n',
        '-c',
        `set backupskip= backupdir=. ${settings}`,
        '-c',
        's/first/second/',
        '-c',
        'wq',
        local,
      ]),
    ),
);

test('a save by sed -i.bak keeps id and values through --sync', () =>
  expectSaveKeeps('sed.txt', (local) => execFileSync('sed', ['-i.bak', 's/first/second/', local])));

test('a scan that is filed while the next takes its name keeps id and values through --sync', async () => {
  const { root, local, file, settle } = await synced('scan.pdf');
  mkdirSync(join(root, 'filed'));
  renameSync(local, join(root, 'filed/scan.pdf'));
  writeFileSync(local, 'the next scan');
  await settle();
  expect(await system.lookup('filed/scan.pdf')).toMatchObject({ id: file.id, fields: VALUES });
  expect((await system.lookup('scan.pdf')).fields).toEqual({});
});

test.skipIf(!rclone)('after rclone sync --backup-dir, the new content is offered the values', async () => {
  const file = await system.addFile('rclone/now/a.txt', VALUES);
  const root = newFolder();
  writeFileSync(join(root, 'a.txt'), 'changed');
  const remote = `local:${system.bucket}/rclone`;
  await runS3Tool(system, rclone, 'sync', root, `${remote}/now`, '--backup-dir', `${remote}/before`);
  await passTime(system);
  expect((await system.reread(file)).path).toBe('rclone/before/a.txt');
  expect(offered(await system.lookup(file.path))).toEqual([file.id]);
});

test.skipIf(!aws)("aws s3 mv under a KMS key takes along a folder's values, and its files'", async () => {
  await system.putObject('aws/old/a.txt', 'under a key', { ServerSideEncryption: 'aws:kms' });
  await system.putObject('aws/old/empty.txt', Buffer.alloc(0));
  const files = [];
  for (const path of ['', 'a.txt', 'empty.txt'])
    files.push(await system.change(await system.lookup(`aws/old/${path}`), { set: VALUES }));
  const [from, to] = ['old', 'new'].map((name) => `s3://${system.bucket}/aws/${name}/`);
  await runS3Tool(system, aws, 's3', 'mv', '--recursive', '--quiet', '--sse', 'aws:kms', from, to);
  await passTime(system);
  for (const { id, path } of files)
    expect(await system.lookup(path.replace('old', 'new'))).toMatchObject({ id, fields: VALUES });
});
