import { expect, test } from 'vitest';
import { useTerminal } from '../support/cli.ts';
import { useSystem } from '../support/system.ts';

const [system, empty] = [useSystem(), useSystem()];
const terminal = useTerminal();
const run = (...args) => terminal.run(system, args);
const json = (...args) => terminal.json(system, ...args);
const refusal = (cause) => ({ code: 1, err: expect.stringContaining(cause) });

async function paths() {
  await system.settle();
  return (await system.searchAll({}))
    .filter(({ kind }) => kind === 'file')
    .map(({ path }) => path)
    .sort();
}

test('mv and cp rename, or put into a folder, and replace only when told to', async () => {
  const { id } = await system.addFile('in/a.txt');
  await system.addFile('in/b.txt');
  expect((await run('mv', 'in/a.txt', 'in/c.txt')).out).toBe('Moved in/a.txt to in/c.txt\n');
  expect((await system.lookup('in/c.txt')).id).toBe(id);
  await json('cp', 'in/b.txt', `id:${id}`, 'out');
  await json('cp', 'in', 'twin');
  await json('mv', 'twin', 'out');
  await json('cp', 'in/b.txt', '/');
  const expected = [
    'b.txt',
    'in/b.txt',
    'in/c.txt',
    'out/b.txt',
    'out/c.txt',
    'out/twin/b.txt',
    'out/twin/c.txt',
  ];
  expect(await paths()).toEqual(expected);

  expect(await run('mv', 'b.txt', 'in')).toMatchObject({
    code: 1,
    out: expect.stringContaining('--overwrite'),
  });
  expect(await run('mv', 'b.txt', 'typo', 'new/')).toMatchObject(refusal('typo'));
  expect(await run('mv', 'b.txt', 'in/b.txt', 'new/', '--overwrite')).toMatchObject(refusal('cannot both'));
  expect((await run('mv', 'b.txt')).code).toBe(2);
  expect(await paths()).toEqual(expected);
  await json('mv', 'b.txt', 'out', '--overwrite');
  expect(await paths()).toEqual(expected.slice(1));
});

test('rm fills the trash, from which files and folders come back or go for good', async () => {
  const { id } = await system.lookup('in/c.txt');
  expect(await run('rm', 'in/c.txt', 'out')).toMatchObject(refusal('--recursive'));
  await json('rm', '-r', 'in/c.txt', 'out/twin', 'out/twin/b.txt');
  expect(await paths()).toEqual(['in/b.txt', 'out/b.txt', 'out/c.txt']);
  expect((await run('trash', '--folder', 'in')).out).toMatch(new RegExp(`\nin/c.txt .* admin +id:${id}\n$`));

  await json('trash', 'restore', 'in/c.txt', '--to', 'back/');
  expect(await run('trash', 'purge', 'out/twin')).toMatchObject(refusal('--recursive'));
  await json('trash', 'restore', 'out/twin');
  expect((await system.lookup('back/c.txt')).id).toBe(id);
  expect(await paths()).toEqual(expect.arrayContaining(['out/twin/b.txt', 'out/twin/c.txt']));

  await json('rm', 'back/c.txt');
  await json('cp', 'in/b.txt', 'back/c.txt');
  const [second] = (await json('rm', 'back/c.txt')).done;
  await system.settle();
  expect(await run('trash', 'purge', 'back/c.txt')).toMatchObject(refusal(`id:${id}`));
  await json('trash', 'purge', `id:${id}`);
  expect((await json('trash', '--folder', 'back')).map((file) => file.id)).toEqual([second.id]);
});

test('restore sums up the objects that are missing', async () => {
  for (let index = 0; index < 12; index++) await system.putObject(`many/${index}.txt`);
  const { length } = await paths();
  await json('backup', 'all.gz');
  const { code, out } = await terminal.run(empty, ['restore', 'all.gz']);
  expect([code, ...out.trim().split('\n')]).toEqual([
    1,
    expect.stringMatching(`^${length} files were left out .*no such object`),
    expect.stringContaining('12 in files:many/'),
    expect.stringContaining('4 in files:out/'),
    '  1 in files:in/, such as in/b.txt',
    expect.stringMatching(/^Restored/),
  ]);
  const listed = await terminal.run(empty, ['restore', 'all.gz', '--json']);
  expect(JSON.parse(listed.out).problems).toHaveLength(length);
});
