import { expect, test } from 'vitest';
import { createClient } from '../../shared/contract/sdk.ts';
import { useTerminal } from '../support/cli.ts';
import { useSystem } from '../support/system.ts';

const [local, remote] = [useSystem(), useSystem()];
const terminal = useTerminal();
const run = (...args) => terminal.run(undefined, args);
const login = ({ connection }) => terminal.run(undefined, ['login', connection.url], connection.token);
const groupsOf = async ({ api }) => (await api.groups.list()).items.map(({ key }) => key);

test('--url never sends the token of another server', async () => {
  expect(await terminal.run(local, ['ls', '--url', remote.connection.url])).toMatchObject({
    code: 1,
    err: expect.stringContaining(`no token for ${remote.connection.url}`),
  });
  expect(await run('ls', '--url', 'example')).toMatchObject({ code: 2, err: expect.stringContaining('URL') });
  expect((await run('ls', '--url', remote.connection.url, '--data', '.')).code).toBe(2);
});

test('login warns when a local server overrules it, and --url chooses among the logins', async () => {
  expect(await login(remote)).toMatchObject({ code: 0, err: '' });
  terminal.write('.fieldstone/connection.json', JSON.stringify({ ...local.connection, pid: process.pid }));
  expect((await login(remote)).err).toContain(`will use ${local.connection.url} (the local server`);
  expect(await login(local)).toMatchObject({ code: 0, err: '' });

  terminal.write('fieldstone/groups.json', '[{ "key": "new", "name": "New" }]');
  expect(await run('push', '--url', `${remote.connection.url}/`)).toEqual({
    code: 0,
    err: `Target: ${remote.connection.url} (from --url)\n`,
    out: `+ groups new\nApplied 1 change to ${remote.connection.url}.\n`,
  });
  expect([await groupsOf(local), await groupsOf(remote)]).toEqual([[], ['new']]);
});

test('every command that writes names its target first, and one that reads does not', async () => {
  const commands = [
    ...['set x a=1', 'upload x', 'import x', 'run x', 'crawl x', 'jobs x --cancel', 'jobs x --undo'],
    ...['decide x approve', 'reassign x y', 'comments x --add y', 'add x', 'push x', 'invite x', 'restore x'],
    ...['mv x y', 'cp x y', 'rm x', 'trash restore x', 'trash purge x'],
  ];
  for (const command of commands) {
    const { err } = await run(...command.split(' '));
    expect(err.split(' (')[0], command).toBe(`Target: ${local.connection.url}`);
  }
  expect((await run('trash')).err).toBe('');
});

test('with --json an error is still one document, which names the target', async () => {
  const { err } = await run('rm', 'x', '--json');
  expect(JSON.parse(err)).toMatchObject({ status: 404, target: local.connection.url });
  expect((await run('push', '--json')).err).toContain(`Target: ${local.connection.url}`);
});

test.each([undefined, {}, { url: '' }, { url: null }, { url: 'example.com' }])(
  'a client without a usable url is refused: %j',
  (options) => expect(() => createClient(options)).toThrow(/needs the server's "url"/),
);
