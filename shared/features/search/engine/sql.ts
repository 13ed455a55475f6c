/** The SQL twin of `filter/evaluate.ts`. A condition is never NULL, so that NOT is its exact complement. */

import { entryPart } from '../../../model/filter/columns.ts';
import {
  type BrokenLink,
  type Check,
  type Crowded,
  EARTH_RADIUS_KM,
  fold,
  type Logic,
  leavesOf,
  type Some,
  type Test,
} from '../../../model/filter/condition.ts';
import { MAX_DIGITS } from '../../../model/values/decimals.ts';
import type { Dialect } from './dialect.ts';
import { nameOf, type Store, whereSql } from './store.ts';

const MAX_REPEATS = 4;

function joining(word: string, neutral: string, decisive: string): (parts: string[]) => string {
  return (parts) => {
    const telling = parts.filter((part) => part !== neutral);
    if (telling.includes(decisive)) return decisive;
    return telling.length > 1 ? `(${telling.join(` ${word} `)})` : (telling[0] ?? neutral);
  };
}

export function logicSql<L extends { op: string }>(logic: Logic<L>, leaf: (leaf: L) => string): string {
  return fold(logic, {
    leaf,
    and: joining('AND', 'true', 'false'),
    or: joining('OR', 'false', 'true'),
    not: (part) => (part === 'true' || part === 'false' ? String(part === 'false') : `(NOT ${part})`),
  });
}

function distanceSql(sql: Dialect, entry: string, { lat, lng }: { lat: number; lng: number }): string {
  const { literal } = sql;
  const [toLat, toLng] = ['lat', 'lng'].map((part) => sql.part(entry, entryPart(part, 'number')));
  const halfSine = (degrees: string): string => `pow(sin(radians(${degrees}) / 2), 2)`;
  const across = `cos(radians(${literal(lat)})) * cos(radians(${toLat})) * ${halfSine(`${toLng} - ${literal(lng)}`)}`;
  return `2 * ${literal(EARTH_RADIUS_KM)} * asin(sqrt(least(1, ${halfSine(`${toLat} - ${literal(lat)}`)} + ${across})))`;
}

function checkSql(sql: Dialect, check: Check | Some, entry: string): string {
  const { literal } = sql;
  switch (check.op) {
    case 'in':
      return check.values.length === 0 ? 'false' : `(${entry} IN (${check.values.map(literal).join(', ')}))`;
    case '<':
    case '>':
    case '<=':
    case '>=':
      return `(${entry} ${check.op} ${literal(check.value)})`;
    case 'before':
    case 'after': {
      const { calendar, first, last } = check.period;
      const [relation, second] = check.op === 'before' ? ['<', first] : ['>', last];
      const asInstant = `left(${entry}, 19) ${relation} ${literal(second)}`;
      const asCalendar = `left(${entry}, ${calendar.length}) ${relation} left(${literal(calendar)}, ${sql.bytes(entry)})`;
      return `(CASE WHEN ${sql.bytes(entry)} > 10 THEN ${asInstant} ELSE ${asCalendar} END)`;
    }
    case 'contains':
    case 'startsWith':
    case 'endsWith':
      return sql[check.op](entry, check.text);
    case 'matches':
    case 'occurs':
      return sql[check.op](entry, check.pattern);
    case 'longer':
      return `(${sql.characters(entry)} > ${literal(check.than)})`;
    case 'finer': {
      // A larger number has no digits left for so many places, and rounding it would not be exact.
      const isSmall = `abs(${entry}) < ${literal(10 ** (MAX_DIGITS - check.than))}`;
      return `(${isSmall} AND round(${entry}, ${Math.trunc(check.than)}) <> ${entry})`;
    }
    case 'near':
      return `(${distanceSql(sql, entry, check)} <= ${literal(check.km)})`;
    case 'composed':
      return singleSql(sql, sql.composed(entry), check.test);
    case 'some':
      return singleSql(sql, sql.part(entry, check.column), check.test);
  }
}

export function testSql(sql: Dialect, test: Test, entry: string): string {
  return logicSql<Check | Some>(test, (check) => checkSql(sql, check, entry));
}

function singleSql(sql: Dialect, value: string, test: Test): string {
  // A long test would repeat the expression many times, so that is worked out once, as a list of one.
  const isRepeated = value.includes('(') && leavesOf<Check | Some>(test).length > MAX_REPEATS;
  if (isRepeated) return `(${sql.count(sql.filter(`[${value}]`, singleSql(sql, 'entry', test)))} > 0)`;
  return `(${value} IS NOT NULL AND ${testSql(sql, test, value)})`;
}

/** The entries of a list that pass a test. */
export function passingSql(sql: Dialect, list: string, test: Test): string {
  return sql.filter(list, testSql(sql, test, 'entry'));
}

/** For the leaves that are about a file's own values. */
export function valuesSql(store: Store, leaf: Some | Crowded): string {
  const { dialect: sql } = store;
  const name = nameOf(store, leaf.column);
  if (leaf.op === 'crowded') {
    return `(${leaf.column.multiple ? sql.count(name) : store.stored(sql.arrayLength(leaf.column))} > ${sql.literal(leaf.most)})`;
  }
  if (leaf.column.multiple) return `(${sql.count(passingSql(sql, name, leaf.test))} > 0)`;
  return store.codesOf(leaf.column)?.passingSql(leaf.test) ?? singleSql(sql, name, leaf.test);
}

export async function brokenLinkSql(store: Store, { column, readable }: BrokenLink): Promise<string> {
  const targets = store.dialect.spread(nameOf(store, column));
  return `(id IN (
    SELECT id FROM (SELECT id, ${targets} AS target FROM ${store.from})
    WHERE target IS NOT NULL
      AND target NOT IN (SELECT id FROM ${store.from} WHERE ${await whereSql(store, readable)})))`;
}
