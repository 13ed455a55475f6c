import { hash } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ConfigItem } from '../../shared/contract/config.ts';
import { readJson } from '../../shared/tooling/text-files.ts';

/** For each server's URL, a hash of each tracked item as it was at the last pull or push. */
type Baselines = Record<string, Record<string, string>>;

const FILE = '.pulled.json';

function hashesOf(items: ConfigItem[]): Record<string, string> {
  return Object.fromEntries(
    items.map(({ collection, key, value }) => [
      `${collection} ${key}`,
      hash('sha256', JSON.stringify(value)).slice(0, 16),
    ]),
  );
}

function readBaselines(folder: string): Baselines {
  return existsSync(join(folder, FILE)) ? (readJson(join(folder, FILE)) as Baselines) : {};
}

export function saveBaseline(folder: string, url: string, items: ConfigItem[]): void {
  writeFileSync(
    join(folder, FILE),
    `${JSON.stringify({ ...readBaselines(folder), [url]: hashesOf(items) }, null, 2)}\n`,
  );
}

/** The items that the server has changed since. Answers nothing if the folder has never met this server. */
export function changedSinceBaseline(folder: string, url: string, items: ConfigItem[]): string[] | undefined {
  const [before, now] = [readBaselines(folder)[url], hashesOf(items)];
  return (
    before &&
    [...new Set([...Object.keys(before), ...Object.keys(now)])].filter((name) => before[name] !== now[name])
  );
}
