import { isDeepStrictEqual } from 'node:util';

export type Entry = string | number | boolean | { [part: string]: Entry };
export type Value = Entry | Entry[];
export type Values = Record<string, Value>;

/** A value as a list, whichever way it was stored: a field may have changed between single and multiple. */
export function entriesOf(value: Value | null | undefined): Entry[] {
  if (value === undefined || value === null) return [];
  return Array.isArray(value) ? value : [value];
}

export function sameValue(left: unknown, right: unknown): boolean {
  return isDeepStrictEqual(left ?? null, right ?? null);
}
