import type { Scalar } from '../../../model/filter/condition.ts';
import { naturalKey } from '../../../model/filter/natural-order.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import type { ColumnOrdering, Ordering, Points, Position } from '../questions.ts';
import type { ReadRow } from '../rows.ts';
import { passingSql } from './sql.ts';
import { type Handle, nameOf, type Store } from './store.ts';
import { naturalKeySql } from './stored-columns.ts';

/** Long text sorts by its beginning, which keeps cursors short. */
const SORTED_CHARACTERS = 1024;
const NATURAL_CHARACTERS = 200;

export interface SortKey {
  sql: string;
  descending: boolean;
}

async function pointsSql(store: Store, points: Points[]): Promise<string> {
  const terms = await mapConcurrently(
    points,
    4,
    async ({ holds, worth }) =>
      `CASE WHEN ${await store.sqlOf(holds)} THEN ${store.dialect.literal(worth)} ELSE 0 END`,
  );
  // ORDER BY refuses a bare constant.
  return `(${['0 * size', ...terms].join(' + ')})`;
}

/** What one entry sorts by. */
function entryKeySql(store: Store, entry: string, { column, natural, order }: ColumnOrdering): string {
  const { dialect: sql } = store;
  if (order) {
    const places = order.map((text, at) => `WHEN ${entry} = ${sql.literal(text)} THEN ${at}`);
    return `CASE ${places.join(' ')} WHEN ${entry} IS NOT NULL THEN ${order.length} END`;
  }
  const mayBeLong = column.kind === 'text' && column.source !== 'builtIn';
  const text = mayBeLong
    ? sql.firstCharacters(entry, natural ? NATURAL_CHARACTERS : SORTED_CHARACTERS)
    : entry;
  return natural ? store.stored(naturalKeySql(sql, text)) : text;
}

async function sortSql(store: Store, ordering: Ordering): Promise<string> {
  if ('points' in ordering) return pointsSql(store, ordering.points);
  const { dialect: sql } = store;
  const { column, descending } = ordering;
  const among = 'among' in ordering ? ordering.among : undefined;
  const codes = ordering.natural && !among && store.codesOf(column);
  if (codes) return codes.mappedSql((value) => sql.literal(naturalKey(value)));
  if (!among && !column.multiple) return entryKeySql(store, nameOf(store, column), ordering);
  const entries = among ? passingSql(sql, nameOf(store, among.column), among.test) : nameOf(store, column);
  const key = entryKeySql(store, among ? sql.part('entry', column) : 'entry', ordering);
  return sql.extreme(descending ? 'max' : 'min', sql.map(entries, key));
}

export async function sortKeys(store: Store, sort: Ordering[]): Promise<SortKey[]> {
  const keys: SortKey[] = [];
  for (const ordering of sort)
    keys.push({ sql: await sortSql(store, ordering), descending: ordering.descending });
  return keys;
}

/** The files after a position, or at and after it. Unset values sort last either way, and the id breaks ties. */
export function beyondSql(
  store: Store,
  keys: SortKey[],
  position: Position | undefined,
  relation: '>' | '>=',
): string {
  const { literal } = store.dialect;
  if (!position) return 'true';
  return keys.reduceRight(
    (tieBreak, { sql, descending }, index) => {
      const value = position.values[index] ?? null;
      if (value === null) return `(${sql} IS NULL AND ${tieBreak})`;
      const later = `${sql} ${descending ? '<' : '>'} ${literal(value)}`;
      return `(${sql} IS NULL OR ${later} OR (${sql} = ${literal(value)} AND ${tieBreak}))`;
    },
    `id ${relation} ${literal(position.id)}`,
  );
}

export interface PageQuery {
  where: string;
  keys: SortKey[];
  limit: number;
  /** What to read of each file, and how much of the files a page may hold. The first always fits. */
  columns: string[];
  maxBytes: number;
  /** Reads each file's sort values too. */
  withPositions?: boolean;
}

export interface FilePage {
  rows: { handle: Handle; row: ReadRow }[];
  positions: Position[];
  more: boolean;
}

type Picked = [handle: Handle, bytes: number, id: string, ...values: (Scalar | null)[]];

/** The rows are picked by their sort values alone, and only then are their wide columns read. */
export async function readPage(store: Store, query: PageQuery): Promise<FilePage> {
  const { where, keys, limit, columns, maxBytes, withPositions } = query;
  const selected = [store.handle, 'bytes', ...(withPositions ? ['id', ...keys.map(({ sql }) => sql)] : [])];
  const order = keys.map(({ sql, descending }) => `${sql} ${descending ? 'DESC' : 'ASC'} NULLS LAST`);
  const picked = await store.tuples<Picked>(
    `SELECT ${selected.join(', ')} FROM ${store.from} WHERE ${where} ORDER BY ${[...order, 'id'].join(', ')} LIMIT ${limit + 1}`,
  );

  let bytes = 0;
  const kept = picked.slice(0, limit).filter(([, size], at) => {
    bytes += size;
    return at === 0 || bytes <= maxBytes;
  });
  if (kept.length === 0) return { rows: [], positions: [], more: false };
  const found = await store.readRows(
    columns,
    kept.map(([handle]) => handle),
    where,
  );
  // A file may have changed between the two reads.
  const present = kept.filter(([handle]) => found.has(handle));
  if (present.length === 0) return readPage(store, query);
  return {
    rows: present.map(([handle]) => ({ handle, row: found.get(handle) as ReadRow })),
    positions: withPositions ? present.map(([, , id, ...values]) => ({ values, id })) : [],
    more: picked.length > kept.length,
  };
}

export async function positionAt(store: Store, keys: SortKey[], handle: Handle): Promise<Position> {
  const wanted = typeof handle === 'number' ? handle : store.dialect.literal(handle);
  const [[id, ...values] = ['']] = await store.tuples<[string, ...(Scalar | null)[]]>(
    `SELECT ${['id', ...keys.map(({ sql }) => sql)].join(', ')} FROM ${store.from} WHERE ${store.handle} = ${wanted}`,
  );
  return { values, id };
}
