import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { useTerminal } from '../support/cli.ts';
import { useSystem } from '../support/system.ts';

const system = useSystem();
const terminal = useTerminal();
const json = (...args) => terminal.json(system, ...args);

test('zip saves a folder, and replaces no file', async () => {
  await system.addFile('trip/a.txt');
  await system.settle();
  expect(await json('zip', 'trip', '-o', 'trip.zip')).toMatchObject({ files: 1 });
  expect(Object.keys(unzipSync(readFileSync(terminal.path('trip.zip'))))).toEqual(['trip/', 'trip/a.txt']);
  expect(await terminal.run(system, ['zip', 'trip', '-o', 'trip.zip'])).toMatchObject({
    code: 1,
    err: expect.stringContaining('exists already'),
  });
});

test('add takes a starter by its name, and invite brings someone into its group and folder', async () => {
  expect((await json('add', 'contracts')).changes.map(({ key }) => key)).toContain('renewal-reminder');
  const { url } = await json(
    'invite',
    'cy@example.com',
    '--groups',
    'contract_managers',
    '--folder',
    'contracts',
  );
  const { body } = await system.http('GET', '/v1/me', { token: url.split('#token=')[1] });
  expect(body).toMatchObject({
    groups: ['contract_managers'],
    grants: [{ path: 'contracts/', access: 'write' }],
  });
});
