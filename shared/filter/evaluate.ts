import { extensionOf, nameOf } from '../files/paths.ts';
import type { FileState } from '../files/record.ts';
import { compareDates, isInstant } from '../schema/dates.ts';
import { type Entry, entriesOf, type Value } from '../schema/value.ts';
import { isPlainObject, own } from '../util/collections.ts';
import { compareText } from '../util/text.ts';
import {
  type BuiltIn,
  type Check,
  type Column,
  type Condition,
  type Folding,
  fold,
  type Period,
  type Some,
} from './condition.ts';
import { matchesPattern } from './glob.ts';

function truthOf<Leaf>(leaf: (leaf: Leaf) => boolean): Folding<Leaf, boolean> {
  return {
    leaf,
    and: (parts) => parts.every(Boolean),
    or: (parts) => parts.some(Boolean),
    not: (part) => !part,
  };
}

/** The in-memory twin of `search/sql.ts`. A property test holds the two equal. */
export function matches(condition: Condition, file: FileState): boolean {
  const holds = ({ column, test }: Some): boolean =>
    entriesIn(column, file).some((entry) =>
      fold(
        test,
        truthOf<Check>((check) => passes(check, entry)),
      ),
    );
  return fold(condition, truthOf(holds));
}

function builtInValue(key: BuiltIn, file: FileState): Value | null | undefined {
  if (key === 'name') return nameOf(file.path);
  return key === 'extension' ? extensionOf(file.path) : file[key];
}

function entriesIn({ source, key, inside, multiple }: Column, file: FileState): Entry[] {
  if (source === 'builtIn') return entriesOf(builtInValue(key as BuiltIn, file));
  if (source === 'attribute') return entriesOf(own(file.attributes, key));
  let entries = entriesOf(own(file.fields, key)).slice(0, multiple ? undefined : 1);
  for (const part of inside)
    entries = entries.flatMap((entry) => (isPlainObject(entry) ? entriesOf(own(entry, part)) : []));
  return entries;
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
  }
}
