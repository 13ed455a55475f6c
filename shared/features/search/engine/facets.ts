import type { Bucket } from '../../../contract/search.ts';
import type { Column } from '../../../model/filter/condition.ts';
import { isProse } from '../../../model/filter/forms.ts';
import { compareText } from '../../../util/text.ts';
import type { Facet } from '../questions.ts';
import type { Codes } from './codes.ts';
import type { Dialect } from './dialect.ts';
import { nameOf, type Store } from './store.ts';

export const MAX_BUCKETS = 1000;
const MAX_RANGES = 10;
const MOST_FIRST = 'counted DESC, value';

/** A text field's entries may be long, and are told apart by their beginning. */
const MAX_BUCKET_TEXT = 1024;

interface Counted {
  buckets: Bucket[];
  /** How many files there are, where the buckets show that. */
  total?: number;
}

/** Converting a zone is slow, and can only change the month of an instant on a month's first or last days. */
function monthSql(sql: Dialect, date: string, timeZone: string): string {
  if (timeZone === 'UTC') return `left(${date}, 7)`;
  const mayDiffer = `${sql.bytes(date)} > 10 AND (substr(${date}, 9, 2) = '01' OR substr(${date}, 9, 2) >= '28')`;
  const local = sql.month(`left(${date}, 19)`, /^[+-]/.test(timeZone) ? offsetMinutes(timeZone) : timeZone);
  return `CASE WHEN ${mayDiffer} THEN ${local} ELSE left(${date}, 7) END`;
}

/** For a zone that is given as an offset, such as `+05:30`. */
function offsetMinutes(offset: string): number {
  const digits = offset.replace(/\D/g, '').padEnd(4, '0');
  return (offset.startsWith('-') ? -1 : 1) * (Number(digits.slice(0, 2)) * 60 + Number(digits.slice(2)));
}

/** What an entry is counted under, unless it is counted in a range. */
export function bucketSql(sql: Dialect, entry: string, column: Column, timeZone: string): string {
  if (column.kind === 'date') return monthSql(sql, entry, timeZone);
  return isProse(column) ? sql.composed(entry) : entry;
}

/** A row for each distinct bucket of a file's entries, or else one for unset. */
export function bucketsSql(
  sql: Dialect,
  name: string,
  { multiple }: Column,
  bucketOf: (entry: string) => string,
): string {
  return multiple ? sql.spread(sql.distinct(sql.map(name, bucketOf('entry')))) : bucketOf(name);
}

export function shortened(value: Bucket['value']): Bucket['value'] {
  return typeof value === 'string' ? value.slice(0, MAX_BUCKET_TEXT).toWellFormed() : value;
}

async function countBy(
  store: Store,
  value: string,
  where: string,
  order: string,
  multiple: boolean,
): Promise<Counted> {
  const rows = await store.tuples<[Bucket['value'], number]>(`
    SELECT value, count(*) AS counted FROM (SELECT ${value} AS value FROM ${store.from} WHERE ${where})
    GROUP BY value ORDER BY value IS NOT NULL, ${order} LIMIT ${MAX_BUCKETS}`);
  // Unset is fetched first so that the limit never cuts it off, and is answered last.
  const ordered = rows[0]?.[0] === null ? [...rows.slice(1), rows[0]] : rows;
  const buckets = ordered.map(([bucket, count]) => ({ value: shortened(bucket), count }));
  const isWhole = !multiple && rows.length < MAX_BUCKETS;
  return { buckets, total: isWhole ? buckets.reduce((sum, { count }) => sum + count, 0) : undefined };
}

async function countCodes(store: Store, column: Column, codes: Codes, where: string): Promise<Counted> {
  const rows = await store.tuples<[number, number]>(
    `SELECT ${codes.name}, count(*) FROM ${store.from} WHERE ${where} GROUP BY 1`,
  );
  const counts = new Map<string | null, number>();
  for (const [code, count] of rows) {
    const text = codes.textOf(code);
    const value = text !== null && isProse(column) ? text.normalize() : text;
    counts.set(value, count + (counts.get(value) ?? 0));
  }
  const all = [...counts].map(([value, count]) => ({ value, count }));
  const unset = all.filter(({ value }) => value === null);
  const set = all
    .filter(({ value }) => value !== null)
    .sort((left, right) => right.count - left.count || compareText(left.value ?? '', right.value ?? ''));
  return {
    buckets: [...set.slice(0, MAX_BUCKETS - unset.length), ...unset],
    total: all.reduce((sum, { count }) => sum + count, 0),
  };
}

/** Round bounds that cover the numbers, with steps of 1, 2 or 5 times a power of ten. */
export function rangeBounds(min: number, max: number): number[] {
  const spread = Math.max(max / MAX_RANGES - min / MAX_RANGES, Math.abs(max) * 1e-13) || 1;
  const isWhole = Number.isInteger(min) && Number.isInteger(max);
  const least = isWhole ? Math.max(1, spread) : min === max ? Math.abs(min) / MAX_RANGES : spread;
  const power = Math.floor(Math.log10(least));
  const step = [1, 2, 5, 10].find((factor) => Number(`${factor}e${power}`) >= least) ?? 10;
  const bound = (count: number): number => Number(`${count * step}e${power}`);
  let count = Math.floor(min / bound(1)) + 1;
  while (bound(count) > min) count--;
  const bounds = [bound(count)];
  while (bound(count) <= max) bounds.push(bound(++count));
  return bounds.map((edge) => Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, edge)));
}

async function countRanges(store: Store, column: Column, where: string): Promise<Counted> {
  const { dialect: sql } = store;
  const name = nameOf(store, column);
  const ends = (['min', 'max'] as const).map(
    (end) => `${end}(${column.multiple ? sql.extreme(end, name) : name})`,
  );
  const [[min, max] = [null, null]] = await store.tuples<[number | null, number | null]>(
    `SELECT ${ends.join(', ')} FROM ${store.from} WHERE ${where}`,
  );
  const bounds = rangeBounds(min ?? 0, max ?? 0);
  const rangeOf = (entry: string): string =>
    `CASE ${bounds
      .slice(1)
      .map((to, at) => `WHEN ${entry} < ${sql.literal(to)} THEN ${at}`)
      .join(' ')} END`;
  const counted = await countBy(
    store,
    bucketsSql(sql, name, column, rangeOf),
    where,
    'value',
    column.multiple,
  );
  const buckets = counted.buckets.map(({ value, count }) => {
    if (value === null) return { value, count };
    const [from = 0, to] = bounds.slice(Number(value));
    return { value: from, count, from, to };
  });
  return { ...counted, buckets };
}

export async function countFacet(
  store: Store,
  facet: Facet,
  where: string,
  timeZone: string,
): Promise<Counted> {
  const { dialect: sql } = store;
  if ('holds' in facet)
    return countBy(store, sql.truth(await store.sqlOf(facet.holds)), where, MOST_FIRST, false);
  if (facet.kind === 'number') return countRanges(store, facet, where);
  const codes = facet.kind === 'text' && store.codesOf(facet);
  if (codes) return countCodes(store, facet, codes, where);
  const value = bucketsSql(sql, nameOf(store, facet), facet, (entry) =>
    bucketSql(sql, entry, facet, timeZone),
  );
  return countBy(store, value, where, facet.kind === 'date' ? 'value' : MOST_FIRST, facet.multiple);
}
