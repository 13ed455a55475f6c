import type { Partition } from '../../../aws/keys.ts';
import type { Stored } from '../../../aws/state-table.ts';
import type { Services } from '../../../core/services.ts';
import { nameOf, parentOf } from '../../../model/files/paths.ts';
import { distinctBy } from '../../../util/collections.ts';
import { derivedId } from '../../../util/ids.ts';

// Any number of files can have one content or one size. They are stored by their paths read backwards, so that
// a short read finds those whose paths end as a given one does, which is what a renamed folder leaves the same.

/** No more than this are read from one range. */
export const MOST_NEAR = 8;

const FOLDER_LEVELS = 6;

/** The beginnings of a path's sort key, from the shortest, which stands for its name. */
function prefixesOf(path: string): string[] {
  const folders = parentOf(path).split('/').slice(0, -1).reverse().slice(0, FOLDER_LEVELS);
  const parts = [derivedId(nameOf(path)), ...folders.map((folder) => derivedId(folder).slice(0, 6))];
  return parts.map((_part, index) => `${parts.slice(0, index + 1).join('#')}#`);
}

export function nearKey(path: string, id: string): string {
  return `${prefixesOf(path).at(-1)}${id}`;
}

/** Some entries with a path's name: where there are many, those that also have the most of its folders. */
export async function readNamed<T>(
  services: Services,
  entries: Partition<T>,
  path: string,
  group = '',
): Promise<Stored<T>[]> {
  const found: Stored<T>[] = [];
  for (const prefix of prefixesOf(path)) {
    const range = { after: `${group}${prefix}`, before: `${group}${prefix}~`, limit: MOST_NEAR };
    const stored = await services.state.query(entries, range);
    found.unshift(...stored);
    if (stored.length < MOST_NEAR) break;
  }
  return found;
}

/** All of a few entries, or else some of any name after those that are nearest to the path. */
export async function readNear<T>(services: Services, entries: Partition<T>, path: string): Promise<T[]> {
  const first = await services.state.query(entries, { limit: MOST_NEAR });
  const named = first.length < MOST_NEAR ? [] : await readNamed(services, entries, path);
  return distinctBy([...named, ...first], ({ key }) => key.sk).map(({ value }) => value);
}
