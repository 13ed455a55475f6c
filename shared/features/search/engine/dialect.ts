import type { Column, Scalar } from '../../../model/filter/condition.ts';

/** What each engine's SQL writes in its own way. Every argument and result is SQL, unless it has another type. */
export interface Dialect {
  /** Users' text reaches SQL only through here, and every identifier is one of ours. */
  literal(value: Scalar): string;
  /** A condition as a value, which is read as true or false. */
  truth(condition: string): string;

  /** Reads a column out of a row's JSON. A value may be stored as one entry or as an array of them. */
  extraction(column: Column): string;
  /** Reads a part out of an entry's JSON. */
  part(entry: string, column: Column): string;
  /** How many entries a field's array has, and 0 if it is no array. */
  arrayLength(field: Column): string;

  /** In `test` and `value`, each element is called `entry`. */
  filter(list: string, test: string): string;
  map(list: string, value: string): string;
  count(list: string): string;
  distinct(list: string): string;
  /** NULL for an empty list. */
  extreme(end: 'min' | 'max', list: string): string;
  /** A row for each element, or else one with NULL. */
  spread(list: string): string;

  bytes(text: string): string;
  characters(text: string): string;
  firstCharacters(text: string, count: number): string;
  contains(text: string, piece: Scalar): string;
  startsWith(text: string, piece: Scalar): string;
  endsWith(text: string, piece: Scalar): string;
  /** With a pattern in RE2's syntax. */
  matches(text: string, pattern: Scalar): string;
  occurs(text: string, pattern: Scalar): string;
  replaceAll(text: string, pattern: Scalar, replacement: Scalar): string;
  composed(text: string): string;
  /** In lower case, and without marks. */
  plain(text: string): string;

  /** For an instant such as `2026-03-31T22:30:00`, in a zone with a name or at so many minutes from UTC. */
  month(instant: string, zone: string | number): string;
  /** Adds up numbers as decimals, leaving NULL out. */
  decimalSum(number: string): string;
}
