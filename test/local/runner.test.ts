import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../support/system.ts';

function newFolder() {
  const folder = temporaryFolder();
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

function launch(...args) {
  const child = spawn('npm', ['start', '--', '--empty', ...args]);
  const run = { child, output: '', exited: once(child, 'exit').then(([code]) => code) };
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (text) => Object.assign(run, { output: run.output + text }));
  onTestFinished(() => child.kill('SIGKILL'));
  return run;
}

async function start(folder) {
  const run = launch('--port', '0', '--data', folder);
  await expect.poll(() => run.output).toContain('Fieldstone is running');
  const connection = JSON.parse(readFileSync(join(folder, 'connection.json'), 'utf8'));
  const isUp = () =>
    fetch(`${connection.url}/v1/me`, { headers: { authorization: `Bearer ${connection.token}` } }).then(
      ({ ok }) => ok,
      () => false,
    );
  return { ...run, connection, isUp };
}

test('it serves, refuses a second start, stops on Ctrl-C, and comes back after kill -9 with the same secrets', async () => {
  const folder = newFolder();
  const first = await start(folder);
  expect(await first.isUp()).toBe(true);
  expect(statSync(join(folder, 'connection.json')).mode & 0o777).toBe(0o600);

  const second = launch('--port', '0', '--data', folder);
  expect(await second.exited).toBe(1);
  expect(second.output).toContain('already running');
  expect(existsSync(join(folder, 'connection.json'))).toBe(true);

  process.kill(first.connection.pid, 'SIGKILL');
  await first.exited;
  expect(await first.isUp()).toBe(false);
  await expect(fetch(first.connection.s3.endpoint)).rejects.toThrow();

  const third = await start(folder);
  expect(third.connection).toMatchObject({
    token: first.connection.token,
    s3: { secretAccessKey: first.connection.s3.secretAccessKey },
  });
  process.kill(third.connection.pid, 'SIGINT');
  expect(await third.exited).toBe(0);
  expect(existsSync(join(folder, 'connection.json'))).toBe(false);
});

test('kill -9 of npm itself leaves no server behind', async () => {
  const folder = newFolder();
  const run = await start(folder);
  run.child.kill('SIGKILL');
  await expect.poll(() => existsSync(join(folder, 'connection.json'))).toBe(false);
  expect(await run.isUp()).toBe(false);
});

test("it says what is wrong with its options, and leaves someone else's folder alone", async () => {
  const folder = newFolder();
  mkdirSync(join(folder, 'tmp', 'precious'), { recursive: true });
  const runs = [launch('--port', 'eighty'), launch('--port', '0', '--data', folder)];
  expect(await Promise.all(runs.map(({ exited }) => exited))).toEqual([1, 1]);
  expect(runs[0].output).toContain('--port takes a number');
  expect(runs[1].output).toContain("not Fieldstone's");
  expect(existsSync(join(folder, 'tmp', 'precious'))).toBe(true);
});
