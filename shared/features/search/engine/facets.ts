import type { Bucket } from '../../../contract/search.ts';
import type { Column } from '../../../model/filter/condition.ts';
import { compareText } from '../../../util/text.ts';
import type { Facet } from '../query.ts';
import type { Codes } from './codes.ts';
import type { FileIndex } from './file-index.ts';
import { literal } from './sql.ts';

export const MAX_BUCKETS = 1000;
const MAX_RANGES = 10;

/** A text field's entries may be long, and are told apart by their beginning. */
const MAX_BUCKET_TEXT = 1024;

interface Counted {
  buckets: Bucket[];
  /** How many files there are, where the buckets show that. */
  total?: number;
}

/** Converting a zone is slow, and can only change the month of an instant on a month's first or last days. */
function monthSql(date: string, timeZone: string): string {
  if (timeZone === 'UTC') return `left(${date}, 7)`;
  const mayDiffer = `strlen(${date}) > 10 AND (substr(${date}, 9, 2) = '01' OR substr(${date}, 9, 2) >= '28')`;
  const local = /^[+-]/.test(timeZone)
    ? `left(${date}, 19)::TIMESTAMP + to_minutes(${offsetMinutes(timeZone)})`
    : `timezone(${literal(timeZone)}, timezone('UTC', left(${date}, 19)::TIMESTAMP))`;
  return `CASE WHEN ${mayDiffer} THEN strftime(${local}, '%Y-%m') ELSE left(${date}, 7) END`;
}

/** For a zone that is given as an offset, such as `+05:30`. */
function offsetMinutes(offset: string): number {
  const digits = offset.replace(/\D/g, '').padEnd(4, '0');
  return (offset.startsWith('-') ? -1 : 1) * (Number(digits.slice(0, 2)) * 60 + Number(digits.slice(2)));
}

/** What an entry is counted under, unless it is counted in a range. */
export function bucketSql(entry: string, { kind }: Column, timeZone: string): string {
  return kind === 'date' ? monthSql(entry, timeZone) : entry;
}

/** A row for each distinct bucket of a file's entries, or else one for unset. */
export function bucketsSql(name: string, { multiple }: Column, bucketOf: (entry: string) => string): string {
  if (!multiple) return bucketOf(name);
  const buckets = `list_distinct(list_transform(${name}, lambda entry: ${bucketOf('entry')}))`;
  return `unnest(CASE WHEN len(${name}) > 0 THEN ${buckets} ELSE [NULL] END)`;
}

export function shortened(value: Bucket['value']): Bucket['value'] {
  return typeof value === 'string' ? value.slice(0, MAX_BUCKET_TEXT).toWellFormed() : value;
}

async function countBy(
  index: FileIndex,
  value: string,
  where: string,
  order: string,
  multiple: boolean,
): Promise<Counted> {
  const rows = await index.database.tuples<[Bucket['value'], number]>(`
    SELECT value, count(*)::INTEGER AS count FROM (SELECT ${value} AS value FROM files WHERE ${where})
    GROUP BY value ORDER BY value IS NOT NULL, ${order} LIMIT ${MAX_BUCKETS}`);
  // Unset is fetched first so that the limit never cuts it off, and is answered last.
  const ordered = rows[0]?.[0] === null ? [...rows.slice(1), rows[0]] : rows;
  const buckets = ordered.map(([bucket, count]) => ({ value: shortened(bucket), count }));
  const isWhole = !multiple && rows.length < MAX_BUCKETS;
  return { buckets, total: isWhole ? buckets.reduce((sum, { count }) => sum + count, 0) : undefined };
}

async function countCodes(index: FileIndex, codes: Codes, where: string): Promise<Counted> {
  const rows = await index.database.tuples<[number, number]>(
    `SELECT ${codes.name}, count(*)::INTEGER FROM files WHERE ${where} GROUP BY 1`,
  );
  const all = rows.map(([code, count]) => ({ value: codes.textOf(code), count }));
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

async function countRanges(index: FileIndex, column: Column, where: string): Promise<Counted> {
  const name = index.nameOf(column);
  const ends = ['min', 'max'].map((end) => `${end}(${column.multiple ? `list_${end}(${name})` : name})`);
  const [[min, max] = [null, null]] = await index.database.tuples<[number | null, number | null]>(
    `SELECT ${ends.join(', ')} FROM files WHERE ${where}`,
  );
  const bounds = rangeBounds(min ?? 0, max ?? 0);
  const rangeOf = (entry: string): string =>
    `CASE ${bounds
      .slice(1)
      .map((to, at) => `WHEN ${entry} < ${literal(to)} THEN ${at}`)
      .join(' ')} END`;
  const counted = await countBy(index, bucketsSql(name, column, rangeOf), where, 'value', column.multiple);
  const buckets = counted.buckets.map(({ value, count }) => {
    if (value === null) return { value, count };
    const [from = 0, to] = bounds.slice(Number(value));
    return { value: from, count, from, to };
  });
  return { ...counted, buckets };
}

/** Makes the index ready for a facet, and answers the function that counts it. */
export async function prepareFacet(
  index: FileIndex,
  facet: Facet,
  timeZone: string,
): Promise<(where: string) => Promise<Counted>> {
  if ('holds' in facet) {
    const holds = await index.sqlOf(facet.holds);
    return (where) => countBy(index, holds, where, 'count DESC, value', false);
  }
  await index.prepare([facet]);
  if (facet.kind === 'number') return (where) => countRanges(index, facet, where);
  const codes = facet.kind === 'text' && index.codesOf(facet);
  if (codes) return (where) => countCodes(index, codes, where);
  const value = bucketsSql(index.nameOf(facet), facet, (entry) => bucketSql(entry, facet, timeZone));
  return (where) =>
    countBy(index, value, where, facet.kind === 'date' ? 'value' : 'count DESC, value', facet.multiple);
}
