import { hash } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ConfigItem } from '../../shared/contract/config.ts';
import type { Item } from '../../shared/tooling/config-folder.ts';
import { readJson } from '../../shared/tooling/text-files.ts';
import { isPlainObject } from '../../shared/util/collections.ts';
import { byName, fingerprintsOf, type Hashes, type Named, nameOf } from './parts.ts';

/** What both sides had at the last pull or push. They differ by hooks, and by defaults that files leave out. */
export interface Baseline {
  server: Hashes;
  files: Hashes;
}

/** Under each server's URL, a hash of each item as the server sent it. Release 0.1.0 wrote only those. */
type Stored = Record<string, Hashes> & { merge?: Record<string, Baseline> };

const FILE = '.pulled.json';
const SETTINGS_OF_FIRST_RELEASE = ['timeZone', 'locale', 'allowedHosts'];

function exactHash(value: unknown): string {
  return hash('sha256', JSON.stringify(value)).slice(0, 16);
}

function exactHashes(items: ConfigItem[]): Hashes {
  return Object.fromEntries(
    items.map(({ collection, key, value }) => [`${collection} ${key}`, exactHash(value)]),
  );
}

function readStored(folder: string): Stored {
  const path = join(folder, FILE);
  const stored = existsSync(path) ? readJson(path) : {};
  if (isPlainObject(stored)) return stored as Stored;
  throw new Error(`${path} is damaged. Delete it, and pull again.`);
}

export function saveBaseline(folder: string, url: string, server: ConfigItem[], files: Hashes): void {
  const { merge, ...servers } = readStored(folder);
  const baseline: Baseline = { server: fingerprintsOf(byName(server)), files };
  const stored = { ...servers, [url]: exactHashes(server), merge: { ...merge, [url]: baseline } };
  writeFileSync(join(folder, FILE), `${JSON.stringify(stored, null, 2)}\n`);
}

/** The value with its properties in the order that the model has them in. */
function orderedLike(value: unknown, model: unknown): unknown {
  if (Array.isArray(value) && Array.isArray(model))
    return value.map((entry, index) => orderedLike(entry, model[index]));
  if (!isPlainObject(value) || !isPlainObject(model)) return value;
  const names = Object.keys({ ...model, ...value }).filter((name) => Object.hasOwn(value, name));
  return Object.fromEntries(names.map((name) => [name, orderedLike(value[name], model[name])]));
}

/** Reading puts a script's `code` last in its step. The server sends it right after `type`. */
function withCodeInPlace(item: Item): Item {
  const moveCode = (_name: string, value: unknown): unknown =>
    isPlainObject(value) && value.type === 'script'
      ? { type: value.type, code: value.code, ...value }
      : value;
  return JSON.parse(JSON.stringify(item, moveCode));
}

/** The forms in which the server may have sent an item whose file has not been edited since. */
function formsOfFile(item: Item | undefined, onServer: Item | undefined): Item[] {
  return item ? [item, withCodeInPlace(item), orderedLike(item, onServer) as Item] : [];
}

/** The forms in which the server may have sent an item that has not changed since. */
function earlierForms(name: string, item: Item | undefined): (Item | undefined)[] {
  if (name !== 'settings' || !item) return [item];
  const known = Object.entries(item).filter(([key]) => SETTINGS_OF_FIRST_RELEASE.includes(key));
  return [item, Object.fromEntries(known)];
}

function withNames(hashes: Hashes): [string, string][] {
  return Object.entries(hashes).map(([name, hashed]) => [
    name.replace(/^(schema|settings) \1$/, '$1'),
    hashed,
  ]);
}

/** Finds each item of the last pull on the side that still has it. Where neither does, both have changed. */
function recover(hashes: Hashes, server: Named<Item>, local: Named<Item>): Baseline {
  const found: Hashes = {};
  for (const [name, hashed] of withNames(hashes)) {
    const [theirs, ours] = [server.get(name), local.get(name)];
    const candidates = [...earlierForms(name, theirs), ...formsOfFile(ours, theirs)];
    const pulled = candidates.find((item) => item && exactHash(item) === hashed);
    Object.assign(found, pulled ? fingerprintsOf(new Map([[name, pulled]])) : { [name]: hashed });
  }
  return { server: found, files: found };
}

export function readBaseline(
  folder: string,
  url: string,
  server: ConfigItem[],
  local: ConfigItem[],
): Baseline {
  const stored = readStored(folder);
  return stored.merge?.[url] ?? recover(stored[url] ?? {}, byName(server), byName(local));
}

/** The items that the server has changed since. Answers nothing if the folder has never met this server. */
export function changedSinceBaseline(folder: string, url: string, items: ConfigItem[]): string[] | undefined {
  const hashes = readStored(folder)[url];
  if (!hashes) return undefined;
  const [before, now] = [new Map(withNames(hashes)), byName(items)];
  return [...new Set([...before.keys(), ...items.map(nameOf)])].filter(
    (name) => !earlierForms(name, now.get(name)).some((item) => item && exactHash(item) === before.get(name)),
  );
}

/** What only one side has after a push was not applied, and still counts as work in the folder. */
export function filesAfterPush(before: Baseline, server: ConfigItem[], local: ConfigItem[]): Hashes {
  const [theirs, ours] = [fingerprintsOf(byName(server)), fingerprintsOf(byName(local))];
  const files: Hashes = {};
  for (const name of Object.keys({ ...ours, ...theirs })) {
    const hashed = name in ours && name in theirs ? ours[name] : before.files[name];
    if (hashed) files[name] = hashed;
  }
  return files;
}
