import { execSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** ClickHouse as a library. It is over 500 MB, so it is no dependency of the project. */
const CHDB_VERSION = '3.4.0';

export const USERNAME = 'fieldstone';
export const PASSWORD = "it's {{secret}}";

function install(): string {
  const folder = join(tmpdir(), `fieldstone-chdb-${CHDB_VERSION}`);
  const finished = join(folder, 'node_modules', '.package-lock.json');
  if (existsSync(finished)) return folder;
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ dependencies: { chdb: CHDB_VERSION } }));
  execSync('npm install --ignore-scripts --no-audit --no-fund --loglevel=error', {
    cwd: folder,
    stdio: 'inherit',
  });
  return folder;
}

/** Starts ClickHouse on loopback, in a process of its own. Its data goes when it stops. */
export async function startClickHouse(): Promise<{ url: string; stop(): Promise<void> }> {
  const data = mkdtempSync(join(tmpdir(), 'fieldstone-clickhouse-'));
  const server = fork(new URL('server.ts', import.meta.url), [install(), data, `${USERNAME}:${PASSWORD}`], {
    execArgv: [],
  });
  const ended = once(server, 'exit');
  const [address] = await Promise.race([once(server, 'message'), ended.then(() => [])]);
  if (!address) throw new Error('ClickHouse did not start.');
  const stop = async (): Promise<void> => {
    server.disconnect();
    await ended;
    rmSync(data, { recursive: true, force: true });
  };
  return { url: `http://127.0.0.1:${address.port}`, stop };
}
