import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startSync } from '../../local/sync.ts';
import { keysUnder, passTime } from '../support/files.ts';
import { temporaryFolder, useSystem } from '../support/system.ts';

const system = useSystem();

test('a folder is copied in and kept in step, across a restart, and other objects stay', async () => {
  const root = temporaryFolder();
  onTestFinished(() => rmSync(root, { recursive: true }));
  mkdirSync(join(root, 'sub'));
  for (const name of ['a é.pdf', 'sub/b.txt', 'sub/c.txt', 'd.txt', '.DS_Store'])
    writeFileSync(join(root, name), `local ${name}`);
  symlinkSync(root, join(root, 'loop'));
  await system.defineSchema([{ key: 'vendor', type: 'string' }]);
  await system.putObject('other.txt');

  const first = startSync(system.runner, root, expect.unreachable);
  await expect
    .poll(() => keysUnder(system, ''))
    .toEqual(['a é.pdf', 'd.txt', 'other.txt', 'sub/b.txt', 'sub/c.txt']);
  const file = await system.change(await system.lookup('a é.pdf'), { set: { vendor: 'Acme' } });
  expect(file.contentType).toBe('application/pdf');
  writeFileSync(join(root, 'sub/b.txt'), 'new');
  await expect.poll(async () => (await system.lookup('sub/b.txt')).size).toBe(3);
  await first.stop();

  const unchanged = await system.lookup('sub/b.txt');
  await system.putObject('d.txt', 'replaced in Fieldstone');
  renameSync(join(root, 'a é.pdf'), join(root, 'sub/renamed.pdf'));
  for (const name of ['sub/c.txt', 'd.txt']) rmSync(join(root, name));
  const second = startSync(system.runner, root, expect.unreachable);
  await second.pass().finally(second.stop);
  await passTime(system);
  expect(await keysUnder(system, '')).toEqual(['d.txt', 'other.txt', 'sub/b.txt', 'sub/renamed.pdf']);
  expect(await system.reread(file)).toMatchObject({ path: 'sub/renamed.pdf', fields: { vendor: 'Acme' } });
  expect(await system.reread(unchanged)).toEqual(unchanged);
});

test('what is no folder, or is the data folder, is refused by name', () => {
  expect(() => startSync(system.runner, join(system.folder, 'missing'))).toThrow(/missing is none/);
  expect(() => startSync(system.runner, system.folder)).toThrow(/data folder/);
});
