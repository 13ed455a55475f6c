import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { readJson } from '../shared/tooling/text-files.ts';

export interface Connection {
  url: string;
  token: string;
}

function loginFile(): string {
  return join(
    process.env.XDG_CONFIG_HOME ?? process.env.APPDATA ?? join(homedir(), '.config'),
    'fieldstone',
    'login.json',
  );
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** A file that a killed runner left behind does not count. */
function runnerIn(data: string): Connection | undefined {
  const file = join(data, 'connection.json');
  const connection = existsSync(file) ? (readJson(file) as Connection & { pid: number }) : undefined;
  return connection && isAlive(connection.pid) ? connection : undefined;
}

function runnerAround(folder: string): Connection | undefined {
  return (
    runnerIn(join(folder, '.fieldstone')) ??
    (dirname(folder) === folder ? undefined : runnerAround(dirname(folder)))
  );
}

/** `--data`, then the environment, then a runner in this folder or one above it, then the last login. */
export function findConnection(data: string | undefined): Connection {
  if (data !== undefined) {
    const runner = runnerIn(data);
    if (!runner) throw new Error(`No Fieldstone is running on ${resolve(data)}.`);
    return runner;
  }
  const { FIELDSTONE_URL: url, FIELDSTONE_TOKEN: token } = process.env;
  if (url && token) return { url: url.replace(/\/+$/, ''), token };
  if (url || token)
    throw new Error(`Set ${url ? 'FIELDSTONE_TOKEN' : 'FIELDSTONE_URL'} too: the two go together.`);

  const found =
    runnerAround(process.cwd()) ??
    (existsSync(loginFile()) ? (readJson(loginFile()) as Connection) : undefined);
  if (found) return found;
  throw new Error(
    'No Fieldstone was found. Run "fieldstone start" or "fieldstone login URL", or set FIELDSTONE_URL and FIELDSTONE_TOKEN.',
  );
}

export function saveLogin(connection: Connection): string {
  mkdirSync(dirname(loginFile()), { recursive: true, mode: 0o700 });
  writeFileSync(loginFile(), `${JSON.stringify(connection, null, 2)}\n`, { mode: 0o600 });
  return loginFile();
}
