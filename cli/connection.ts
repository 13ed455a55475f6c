import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { readJson } from '../shared/tooling/text-files.ts';

export interface Connection {
  url: string;
  token: string;
}

export interface Target extends Connection {
  /** Why this server was chosen, in words for people. */
  source: string;
}

/** The last login, and the earlier ones to other servers, which `--url` can choose. */
interface Logins extends Connection {
  earlier?: Connection[];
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
function runnerIn(data: string): Target | undefined {
  const file = join(data, 'connection.json');
  const found = existsSync(file) ? (readJson(file) as Connection & { pid: number }) : undefined;
  if (!found || !isAlive(found.pid)) return undefined;
  return { url: found.url, token: found.token, source: `the local server on ${resolve(data)}` };
}

function runnerAround(folder: string): Target | undefined {
  return (
    runnerIn(join(folder, '.fieldstone')) ??
    (dirname(folder) === folder ? undefined : runnerAround(dirname(folder)))
  );
}

/** Newest first. */
function readLogins(): Connection[] {
  if (!existsSync(loginFile())) return [];
  const { url, token, earlier = [] } = readJson(loginFile()) as Logins;
  return [{ url, token }, ...earlier];
}

function isSameServer(left: string, right: string): boolean {
  const originOf = (url: string): string | undefined =>
    URL.parse(url)?.origin.replace(/\/\/localhost(?=:|$)/, '//127.0.0.1');
  return originOf(left) === originOf(right);
}

/** A token is only sent to the server that it was given for. */
function targetAt(url: string): Target {
  const { FIELDSTONE_URL, FIELDSTONE_TOKEN: token } = process.env;
  const ofEnvironment = token ? { url: FIELDSTONE_URL?.replace(/\/+$/, '') || url, token } : undefined;
  const found = [ofEnvironment, runnerAround(process.cwd()), ...readLogins()].find(
    (known) => known && isSameServer(known.url, url),
  );
  if (found) return { ...found, source: 'from --url' };
  throw new Error(`There is no token for ${url}. Run "fieldstone login ${url}" first.`);
}

/** `--url` or `--data`, then the environment, then a runner in this folder or one above it, then the last login. */
export function findTarget(chosen: { url?: string; data?: string }): Target {
  if (chosen.url !== undefined) return targetAt(chosen.url);
  if (chosen.data !== undefined) {
    const runner = runnerIn(chosen.data);
    if (!runner) throw new Error(`No Fieldstone is running on ${resolve(chosen.data)}.`);
    return runner;
  }
  const { FIELDSTONE_URL: url, FIELDSTONE_TOKEN: token } = process.env;
  if (url && token) return { url: url.replace(/\/+$/, ''), token, source: 'from FIELDSTONE_URL' };
  if (url || token)
    throw new Error(`Set ${url ? 'FIELDSTONE_TOKEN' : 'FIELDSTONE_URL'} too: the two go together.`);

  const runner = runnerAround(process.cwd());
  if (runner) return runner;
  const [login] = readLogins();
  if (login) return { ...login, source: 'your last login' };
  throw new Error(
    'No Fieldstone was found. Run "fieldstone start" or "fieldstone login URL", or set FIELDSTONE_URL and FIELDSTONE_TOKEN.',
  );
}

/** Says why commands here will not use this login, if that is so. */
export function whatOverrules(login: Connection): string | undefined {
  const { FIELDSTONE_URL: url, FIELDSTONE_TOKEN: token } = process.env;
  if (Boolean(url) !== Boolean(token))
    return `${url ? 'FIELDSTONE_URL' : 'FIELDSTONE_TOKEN'} is set, and overrules this login. Unset it.`;
  const used = findTarget({});
  if (!isSameServer(used.url, login.url))
    return `Commands here will use ${used.url} (${used.source}), which overrules this login. Add "--url ${login.url}" to use the login.`;
  if (used.token !== login.token)
    return `Commands here will use another token for ${used.url} (${used.source}), which overrules this login.`;
  return undefined;
}

export function saveLogin(connection: Connection): string {
  const logins: Logins = { ...connection };
  try {
    const earlier = readLogins().filter(({ url }) => !isSameServer(url, connection.url));
    if (earlier.length > 0) logins.earlier = earlier;
  } catch {
    // Logging in again is the way to replace a damaged file.
  }
  mkdirSync(dirname(loginFile()), { recursive: true, mode: 0o700 });
  writeFileSync(loginFile(), `${JSON.stringify(logins, null, 2)}\n`, { mode: 0o600 });
  return loginFile();
}
