import type { Bucket } from '../../contract/search.ts';
import { type Column, columnsIn, type Scalar } from '../../filter/condition.ts';
import { countFitting } from '../../util/pages.ts';
import type { Found, Position, Query } from '../query.ts';
import type { FileIndex } from './file-index.ts';
import { fromRow, ROW_COLUMNS, type Row } from './rows.ts';
import { conditionSql, literal } from './sql.ts';

const MAX_BUCKETS = 1000;

/** Long text sorts by its beginning, which keeps cursors short. */
const SORTED_CHARACTERS = 1024;

interface SortKey {
  sql: string;
  descending: boolean;
}

export async function find(index: FileIndex, query: Query): Promise<Found> {
  await index.prepare([
    ...columnsIn(query.where),
    ...query.sort.map(({ column }) => column),
    ...query.facets,
  ]);
  const where = `"deletedAt" IS NULL AND ${conditionSql(query.where, (column) => index.nameOf(column))}`;

  const [counted] = await index.database.rows<{ total: number }>(
    `SELECT count(*)::INTEGER AS total FROM files WHERE ${where}`,
  );
  const page = query.limit > 0 ? await findPage(index, query, where) : { files: [], next: null };
  const facets: Bucket[][] = [];
  for (const column of query.facets) facets.push(await countBuckets(index, column, where));
  return { ...page, total: counted?.total ?? 0, facets };
}

function sortKeys(index: FileIndex, { sort }: Query): SortKey[] {
  return sort.map(({ column, descending }) => {
    const name = index.nameOf(column);
    const entry = column.multiple ? `list_${descending ? 'max' : 'min'}(${name})` : name;
    const mayBeLong = column.kind === 'text' && column.source !== 'builtIn';
    return { sql: mayBeLong ? `left(${entry}, ${SORTED_CHARACTERS})` : entry, descending };
  });
}

/** The files after a position. Unset values sort last either way, and the id breaks ties. */
function afterSql(keys: SortKey[], { values, id }: Position): string {
  return keys.reduceRight(
    (tieBreak, { sql, descending }, index) => {
      const value = values[index] ?? null;
      if (value === null) return `(${sql} IS NULL AND ${tieBreak})`;
      const later = `${sql} ${descending ? '<' : '>'} ${literal(value)}`;
      return `(${sql} IS NULL OR ${later} OR (${sql} = ${literal(value)} AND ${tieBreak}))`;
    },
    `id > ${literal(id)}`,
  );
}

async function findPage(
  index: FileIndex,
  query: Query,
  where: string,
): Promise<Pick<Found, 'files' | 'next'>> {
  const keys = sortKeys(index, query);
  const order = keys.map(({ descending }, at) => `sort_${at} ${descending ? 'DESC' : 'ASC'} NULLS LAST`);
  const selected = [
    ...Object.keys(ROW_COLUMNS).map((name) => `"${name}"`),
    ...keys.map(({ sql }, at) => `${sql} AS sort_${at}`),
  ];
  const rows = await index.database.rows<Row & Record<string, Scalar | null>>(`
    SELECT ${selected.join(', ')} FROM files
    WHERE ${where} AND ${query.after ? afterSql(keys, query.after) : 'true'}
    ORDER BY ${[...order, 'id'].join(', ')} LIMIT ${query.limit + 1}`);

  const candidates = rows.slice(0, query.limit).map(fromRow);
  const files = candidates.slice(0, countFitting(candidates));
  const last = rows[files.length - 1];
  if (!last || rows.length === files.length) return { files, next: null };
  return { files, next: { values: keys.map((_key, at) => last[`sort_${at}`] ?? null), id: String(last.id) } };
}

/** A file counts once for each distinct entry, or else once as unset. */
function countBuckets(index: FileIndex, column: Column, where: string): Promise<Bucket[]> {
  const name = index.nameOf(column);
  const value = column.multiple
    ? `unnest(CASE WHEN len(${name}) > 0 THEN list_distinct(${name}) ELSE [NULL] END)`
    : name;
  return index.database.rows<Bucket>(`
    SELECT value, count(*)::INTEGER AS count FROM (SELECT ${value} AS value FROM files WHERE ${where})
    GROUP BY value ORDER BY count DESC, value NULLS LAST LIMIT ${MAX_BUCKETS}`);
}
