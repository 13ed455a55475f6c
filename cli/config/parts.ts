import { hash } from 'node:crypto';
import type { ConfigItem } from '../../shared/contract/config.ts';
import type { Item } from '../../shared/tooling/config-folder.ts';
import { isPlainObject } from '../../shared/util/collections.ts';

/** Items or their parts, by the names that messages use: `views open`, `schema field vendor`. */
export type Named<T = unknown> = Map<string, T>;
export type Hashes = Record<string, string>;

const SCHEMA_LISTS = { fields: 'schema field ', categories: 'schema category ' };
const SETTING = 'setting ';

export function nameOf({ collection, key }: Pick<ConfigItem, 'collection' | 'key'>): string {
  return key === collection ? key : `${collection} ${key}`;
}

/** A key that a list repeats is numbered, so that no entry hides another. */
export function byName(items: ConfigItem[]): Named<Item> {
  const named: Named<Item> = new Map();
  for (const [name, same] of Map.groupBy(items, nameOf)) {
    for (const [index, { value }] of same.entries())
      named.set(index === 0 ? name : `${name} (${index + 1})`, value);
  }
  return named;
}

function schemaParts(schema: Item): Named | undefined {
  if (Object.keys(schema).some((name) => !Object.hasOwn(SCHEMA_LISTS, name))) return undefined;
  const parts: Named = new Map();
  for (const [list, prefix] of Object.entries(SCHEMA_LISTS)) {
    const entries = schema[list] ?? [];
    if (!Array.isArray(entries)) return undefined;
    for (const entry of entries) {
      if (!isPlainObject(entry) || parts.has(`${prefix}${entry.key}`)) return undefined;
      parts.set(`${prefix}${entry.key}`, entry);
    }
  }
  return parts;
}

/** The schema and the settings are merged part by part, unless a hook has given them another shape. */
export function partsOf(name: string, item: Item | undefined): Named | undefined {
  if (item && name === 'schema') return schemaParts(item);
  if (item && name === 'settings')
    return new Map(Object.entries(item).map(([key, value]) => [`${SETTING}${key}`, value]));
  return undefined;
}

export function joinParts(name: string, parts: Named): Item {
  const below = (prefix: string): [string, unknown][] =>
    [...parts]
      .filter(([part]) => part.startsWith(prefix))
      .map(([part, value]) => [part.slice(prefix.length), value]);
  if (name === 'settings') return Object.fromEntries(below(SETTING));
  return Object.fromEntries(
    Object.entries(SCHEMA_LISTS).map(([list, prefix]) => [list, below(prefix).map(([, entry]) => entry)]),
  );
}

/** Neither the order of properties nor a script's line ends survive a trip through the files. */
function comparable(property: string, value: unknown): unknown {
  if (property === 'code' && typeof value === 'string') return value.replace(/\r\n?/g, '\n');
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([left], [right]) => (left < right ? -1 : 1)));
}

export function fingerprint(value: unknown): string | undefined {
  return value === undefined ? undefined : hash('sha256', JSON.stringify(value, comparable)).slice(0, 16);
}

/** Of each item, and of each of its parts. */
export function fingerprintsOf(items: Named<Item>): Hashes {
  const all = [...items].flatMap(([name, item]) => [[name, item], ...(partsOf(name, item) ?? [])]);
  return Object.fromEntries(all.map(([name, value]) => [name, fingerprint(value)]));
}
