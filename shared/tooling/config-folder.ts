import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import {
  type ConfigItem,
  keyOfItem,
  type TrackedCollection,
  trackedCollections,
} from '../contract/config.ts';
import { groupBy, isPlainObject } from '../util/collections.ts';
import { readJson, readText } from './text-files.ts';

export type Item = Record<string, unknown>;

/** A collection is one object in a file, a list in a file, or a folder with a file for each item. */
const LAYOUT: Record<TrackedCollection, { name: string; form: 'object' | 'list' | 'folder' }> = {
  settings: { name: 'settings.json', form: 'object' },
  schema: { name: 'schema.json', form: 'object' },
  groups: { name: 'groups.json', form: 'list' },
  grants: { name: 'grants.json', form: 'list' },
  folderCategories: { name: 'folders.json', form: 'list' },
  templates: { name: 'templates', form: 'folder' },
  views: { name: 'views', form: 'folder' },
  automations: { name: 'automations', form: 'folder' },
};

/** Applies `change` to each script among an automation's steps, with a name for it that says where it stands. */
function mapScripts(item: Item, change: (step: Item, name: string) => Item): Item {
  const mapSteps = (steps: unknown, prefix: string): unknown =>
    Array.isArray(steps)
      ? steps.map((step, index) => {
          if (!isPlainObject(step)) return step;
          const name = `${prefix}.${step.key ?? index + 1}`;
          const inner = {
            ...step,
            ...(step.onFailure !== undefined && { onFailure: mapSteps(step.onFailure, name) }),
            ...(step.onReject !== undefined && { onReject: mapSteps(step.onReject, `${name}.rejected`) }),
          };
          return step.type === 'script' ? change(inner, name) : inner;
        })
      : steps;
  return item.steps === undefined ? item : { ...item, steps: mapSteps(item.steps, String(item.key)) };
}

function requireObject(value: unknown, path: string): Item {
  if (isPlainObject(value)) return value;
  throw new Error(`${path} holds something that is not an object like those that pull writes.`);
}

/** An item in a folder, and the names of its file and its scripts. */
interface SavedItem {
  item: Item;
  files: string[];
}

function readItem(folder: string, name: string): SavedItem {
  const files = [name];
  const item = {
    key: basename(name, '.json'),
    ...requireObject(readJson(join(folder, name)), join(folder, name)),
  };
  const withCode = mapScripts(item, ({ codeFile, ...step }) => {
    if (codeFile === undefined) return step;
    const path = join(folder, basename(String(codeFile)));
    if (!existsSync(path))
      throw new Error(`${join(folder, name)} names the script ${path}, which does not exist.`);
    files.push(basename(path));
    return { ...step, code: readText(path).replace(/\n$/, '') };
  });
  return { item: withCode, files };
}

/** Git keeps no empty folder, so a missing one counts as empty. */
function readItems(folder: string): SavedItem[] {
  const names = existsSync(folder) ? readdirSync(folder).filter((file) => /^[^.].*\.json$/.test(file)) : [];
  return names.sort().map((file) => readItem(folder, file));
}

/** Answers nothing for a collection that the folder does not have, which is not the same as an empty one. */
export function readCollection(folder: string, collection: TrackedCollection): Item[] | undefined {
  const { name, form } = LAYOUT[collection];
  const path = join(folder, name);
  if (form === 'folder') return readItems(path).map(({ item }) => item);
  if (!existsSync(path)) return undefined;
  const content = readJson(path);
  if (form === 'list' && !Array.isArray(content)) throw new Error(`${path} should hold an array.`);
  return (form === 'list' ? (content as unknown[]) : [content]).map((item) => requireObject(item, path));
}

export function holdsConfiguration(folder: string): boolean {
  return Object.values(LAYOUT).some(({ name }) => existsSync(join(folder, name)));
}

export function requireConfigFolder(folder: string): void {
  if (!holdsConfiguration(folder)) {
    throw new Error(`${folder} holds no configuration. "fieldstone pull" writes it.`);
  }
}

export function toItems(collection: TrackedCollection, values: Item[]): ConfigItem[] {
  return values.map((value) => ({ collection, key: keyOfItem(collection, value), value }));
}

export function readConfigFolder(folder: string): ConfigItem[] {
  requireConfigFolder(folder);
  return trackedCollections.flatMap((collection) =>
    toItems(collection, readCollection(folder, collection) ?? []),
  );
}

function toJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

function filesOf(items: Item[]): Map<string, string> {
  const files = new Map<string, string>();
  const add = (name: string, content: string): string => {
    // On Windows and macOS these would be one file.
    const twin = [...files.keys()].find((other) => other.toLowerCase() === name.toLowerCase());
    if (twin) throw new Error(`${name} and ${twin} differ only in case. Rename one of them.`);
    files.set(name, content);
    return name;
  };
  for (const item of items) {
    const saved = mapScripts(item, ({ code, ...step }, name) => ({
      ...step,
      codeFile: add(`${name}.js`, `${code}\n`),
    }));
    add(`${item.key}.json`, toJson(saved));
  }
  return files;
}

/** Replaces a collection's files. Of a folder's other files, only the scripts that its items named are removed. */
export function writeCollection(folder: string, collection: TrackedCollection, items: Item[]): void {
  const { name, form } = LAYOUT[collection];
  const path = join(folder, name);
  mkdirSync(folder, { recursive: true });
  if (form !== 'folder') {
    writeFileSync(path, toJson(form === 'list' ? items : items[0]));
    return;
  }
  const files = filesOf(items);
  const present = existsSync(path) ? readdirSync(path) : [];
  const owners = present.filter((file) => /^[^.].*\.json$/.test(file));
  const named = owners.map((file) => readText(join(path, file))).join();
  const stale = present.filter(
    (file) =>
      !files.has(file) && (owners.includes(file) || (file.endsWith('.js') && named.includes(`"${file}"`))),
  );
  for (const file of stale) rmSync(join(path, file));
  if (files.size > 0) mkdirSync(path, { recursive: true });
  for (const [file, content] of files) writeFileSync(join(path, file), content);
}

function requireDistinctKeys(path: string, saved: SavedItem[]): void {
  for (const [key, same] of groupBy(saved, ({ item }) => item.key)) {
    const names = same.map(({ files }) => join(path, files[0] ?? ''));
    if (same.length > 1) throw new Error(`${names.join(' and ')} have the same key, "${key}". Change one.`);
  }
}

function planItems(path: string, items: Item[]): () => void {
  const saved = readItems(path);
  requireDistinctKeys(path, saved);
  // An item that stays is written anew only if it shares a file, such as a script, with one that changes.
  let staying = saved.filter(({ item }) => items.some((wanted) => isDeepStrictEqual(wanted, item)));
  let written: Map<string, string>;
  let before: number;
  do {
    before = staying.length;
    written = filesOf(items.filter(({ key }) => !staying.some(({ item }) => item.key === key)));
    staying = staying.filter(({ files }) => !files.some((file) => written.has(file)));
  } while (staying.length < before);

  const owned = new Set(saved.flatMap(({ files }) => files));
  const needed = new Set(staying.flatMap(({ files }) => files));
  const stale = [...owned].filter((file) => !needed.has(file));
  for (const [file, content] of written) {
    const target = join(path, file);
    const isReplaced = stale.some((name) => name.toLowerCase() === file.toLowerCase());
    if (!isReplaced && existsSync(target) && readText(target) !== content)
      throw new Error(`${target} would be overwritten by a file from the server. Rename it.`);
  }
  return () => {
    for (const file of stale) rmSync(join(path, file));
    if (written.size > 0) mkdirSync(path, { recursive: true });
    for (const [file, content] of written) writeFileSync(join(path, file), content);
  };
}

/**
 * Checks that a collection can become these items, and answers the function that writes them.
 * The files of what does not change are left as they are.
 */
export function planCollection(folder: string, collection: TrackedCollection, items: Item[]): () => void {
  const { name, form } = LAYOUT[collection];
  if (form === 'folder') return planItems(join(folder, name), items);
  const present = readCollection(folder, collection);
  const isSame =
    present?.length === items.length &&
    items.every((wanted) => present.some((item) => isDeepStrictEqual(wanted, item)));
  return () => {
    if (!isSame) writeCollection(folder, collection, items);
  };
}
