import { isPlainObject, own } from '../../util/collections.ts';
import { compareText, countCharacters } from '../../util/text.ts';
import type { Location } from '../field-types/location.ts';
import { extensionOf, nameOf } from '../files/paths.ts';
import type { FileState } from '../files/record.ts';
import { notedFlags } from '../files/void-values.ts';
import { compareDates, isInstant } from '../values/dates.ts';
import { decimalPlaces } from '../values/decimals.ts';
import { type Entry, entriesOf, type Value } from '../values/value.ts';
import { derivedColumns } from './columns.ts';
import {
  type BuiltIn,
  type Check,
  type Column,
  type Condition,
  EARTH_RADIUS_KM,
  type Folding,
  fold,
  type Leaf,
  leavesOf,
  type Period,
  type Some,
  type Test,
} from './condition.ts';
import { containsPattern, matchesPattern } from './glob.ts';
import { asTestOfLines } from './word-patterns.ts';
import { wordsOf } from './words.ts';

function truthOf<L>(leaf: (leaf: L) => boolean): Folding<L, boolean> {
  return {
    leaf,
    and: (parts) => parts.every(Boolean),
    or: (parts) => parts.some(Boolean),
    not: (part) => !part,
  };
}

/**
 * The in-memory twin of `search/engine/sql.ts`. A property test holds the two equal. Whether a link is
 * broken cannot be told from the file, so `$flagged` sees only those that `brokenLinks` names.
 */
export function matches(condition: Condition, file: FileState, brokenLinks?: ReadonlySet<string>): boolean {
  const holds = (leaf: Leaf): boolean => {
    if (leaf.op === 'inContent') throw new Error('Only search knows the text of files.');
    if (leaf.op === 'crowded') return entriesOf(own(file.fields, leaf.column.key)).length > leaf.most;
    if (leaf.op === 'hasWords') return holds(asTestOfLines(leaf));
    const entries = entriesIn(leaf.column, file);
    if (leaf.op === 'brokenLink') return entries.some((id) => brokenLinks?.has(String(id)));
    return entries.some((entry) => entryPasses(leaf.test, entry));
  };
  return fold(condition, truthOf(holds));
}

/** Whether the file alone is enough for `matches` to be right. */
export function isSelfContained(condition: Condition): boolean {
  return leavesOf(condition).every(({ op }) => op !== 'brokenLink' && op !== 'inContent');
}

export function entryPasses(test: Test, entry: Entry): boolean {
  const holds = (check: Check | Some): boolean =>
    check.op === 'some'
      ? partsIn([entry], check.column.inside).some((part) => entryPasses(check.test, part))
      : passes(check, entry);
  return fold(test, truthOf(holds));
}

function builtInValue(key: BuiltIn, file: FileState): Value | null | undefined {
  if (key === 'name') return nameOf(file.path);
  return key === 'extension' ? extensionOf(file.path) : file[key];
}

function derivedEntries(key: string, file: FileState): Entry[] {
  if (key === derivedColumns.words.key) return [wordsOf(file)];
  if (key === derivedColumns.storedFlags.key) return notedFlags(file) as unknown as Entry[];
  return Object.keys(file.attributes).map((name) => name.toLowerCase());
}

export function partsIn(entries: Entry[], inside: string[]): Entry[] {
  return inside.reduce(
    (outer, part) => outer.flatMap((entry) => (isPlainObject(entry) ? entriesOf(own(entry, part)) : [])),
    entries,
  );
}

export function entriesIn({ source, key, inside, multiple }: Column, file: FileState): Entry[] {
  if (source === 'builtIn') return entriesOf(builtInValue(key as BuiltIn, file));
  if (source === 'attribute') return entriesOf(own(file.attributes, key));
  if (source === 'derived') return derivedEntries(key, file);
  return partsIn(entriesOf(own(file.fields, key)).slice(0, multiple ? undefined : 1), inside);
}

/** By the haversine formula. */
function distanceKm(from: Location, to: Location): number {
  const radians = (degrees: number): number => (degrees * Math.PI) / 180;
  const halfSine = (degrees: number): number => Math.sin(radians(degrees) / 2) ** 2;
  const across = Math.cos(radians(from.lat)) * Math.cos(radians(to.lat)) * halfSine(to.lng - from.lng);
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(1, halfSine(to.lat - from.lat) + across)));
}

function compare(entry: Entry, value: string | number): number {
  return typeof value === 'number' ? Number(entry) - value : compareText(String(entry), value);
}

function compareToPeriod(date: string, { calendar, first, last }: Period): number {
  if (!isInstant(date)) return compareDates(date, calendar);
  const second = date.slice(0, 19);
  if (second < first) return -1;
  return second > last ? 1 : 0;
}

function passes(check: Check, entry: Entry): boolean {
  switch (check.op) {
    case 'in':
      return check.values.some((value) => value === entry);
    case '<':
      return compare(entry, check.value) < 0;
    case '>':
      return compare(entry, check.value) > 0;
    case '<=':
      return compare(entry, check.value) <= 0;
    case '>=':
      return compare(entry, check.value) >= 0;
    case 'before':
      return compareToPeriod(String(entry), check.period) < 0;
    case 'after':
      return compareToPeriod(String(entry), check.period) > 0;
    case 'contains':
      return String(entry).includes(check.text);
    case 'startsWith':
      return String(entry).startsWith(check.text);
    case 'endsWith':
      return String(entry).endsWith(check.text);
    case 'matches':
      return matchesPattern(check.pattern, String(entry));
    case 'occurs':
      return containsPattern(check.pattern, String(entry));
    case 'longer':
      return countCharacters(String(entry)) > check.than;
    case 'finer':
      return decimalPlaces(Number(entry)) > check.than;
    case 'composed':
      return entryPasses(check.test, String(entry).normalize());
    case 'near':
      return distanceKm(check, entry as Location) <= check.km;
  }
}
