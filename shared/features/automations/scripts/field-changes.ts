import type { FieldChanges } from '../../../contract/values.ts';
import { sameValue } from '../../../model/values/value.ts';
import { own } from '../../../util/collections.ts';

type Fields = Record<string, unknown>;

function isUnset(value: unknown): boolean {
  return value === undefined || value === null || (Array.isArray(value) && value.length === 0);
}

/** The entries after those that were there, if the value has only grown at its end. */
function addedTo(before: unknown, after: unknown): unknown[] | undefined {
  const had = before ?? [];
  if (!Array.isArray(had) || !Array.isArray(after)) return undefined;
  return sameValue(after.slice(0, had.length), had) ? after.slice(had.length) : undefined;
}

/** What a script did to `file.fields`. A list that it read and extended is appended to, which no other write can spoil. */
export function changesBetween(before: Fields, after: Fields, readLists: string[]): FieldChanges | undefined {
  const set: Fields = {};
  const append: Record<string, unknown[]> = {};
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const [from, to] = [own(before, key), own(after, key)];
    if (sameValue(from, to) || (isUnset(from) && isUnset(to))) continue;
    const added = readLists.includes(key) ? addedTo(from, to) : undefined;
    if (added) append[key] = added;
    else set[key] = to ?? null;
  }
  return Object.keys({ ...set, ...append }).length > 0 ? { set, append } : undefined;
}
