import type { FileState } from '../../files/record.ts';
import type { Scalar } from '../../filter/condition.ts';
import type { Ordering, Position } from '../query.ts';
import type { FileIndex } from './file-index.ts';
import { literal, partSql, passingSql } from './sql.ts';

/** Long text sorts by its beginning, which keeps cursors short. */
const SORTED_CHARACTERS = 1024;

export interface SortKey {
  sql: string;
  descending: boolean;
}

async function sortSql(index: FileIndex, ordering: Ordering): Promise<string> {
  if ('points' in ordering) {
    const terms = ['0::DOUBLE'];
    for (const { holds, worth } of ordering.points) {
      terms.push(`CASE WHEN ${await index.sqlOf(holds)} THEN ${literal(worth)} ELSE 0 END`);
    }
    return `(${terms.join(' + ')})`;
  }
  const { column, descending } = ordering;
  const among = 'among' in ordering ? ordering.among : undefined;
  await index.prepare([among?.column ?? column]);
  const entries = among
    ? `list_transform(${passingSql(index.nameOf(among.column), among.test)}, lambda entry: ${partSql('entry', column)})`
    : index.nameOf(column);
  const entry = among || column.multiple ? `list_${descending ? 'max' : 'min'}(${entries})` : entries;
  const mayBeLong = column.kind === 'text' && column.source !== 'builtIn';
  return mayBeLong ? `left(${entry}, ${SORTED_CHARACTERS})` : entry;
}

export async function sortKeys(index: FileIndex, sort: Ordering[]): Promise<SortKey[]> {
  const keys: SortKey[] = [];
  for (const ordering of sort)
    keys.push({ sql: await sortSql(index, ordering), descending: ordering.descending });
  return keys;
}

/** The files after a position, or at and after it. Unset values sort last either way, and the id breaks ties. */
export function beyondSql(keys: SortKey[], position: Position | undefined, relation: '>' | '>='): string {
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
  /** The SQL for a file's JSON, and how much of it a page may hold. The first file always fits. */
  json: string;
  maxBytes: number;
}

export interface FilePage {
  files: FileState[];
  positions: Position[];
  more: boolean;
}

type Picked = [row: number, bytes: number, id: string, ...values: (Scalar | null)[]];

/** The rows are picked by their sort values alone, and only then are their wide columns read. */
export async function readPage(
  index: FileIndex,
  { where, keys, limit, json, maxBytes }: PageQuery,
): Promise<FilePage> {
  const values = keys.map(({ sql }, at) => `${sql} AS sort_${at}`);
  const order = keys.map(({ descending }, at) => `sort_${at} ${descending ? 'DESC' : 'ASC'} NULLS LAST`);
  const picked = await index.database.tuples<Picked>(`
    SELECT ${['rowid::DOUBLE', 'bytes', 'id', ...values].join(', ')} FROM files
    WHERE ${where} ORDER BY ${[...order, 'id'].join(', ')} LIMIT ${limit + 1}`);

  let bytes = 0;
  const kept = picked.slice(0, limit).filter(([, size], at) => {
    bytes += size;
    return at === 0 || bytes <= maxBytes;
  });
  if (kept.length === 0) return { files: [], positions: [], more: false };
  const found = await index.database.tuples<[string]>(
    `SELECT ${json} FROM files WHERE rowid IN (${kept.map(([row]) => row).join(',')})`,
  );
  const files = new Map(found.map(([text]): FileState => JSON.parse(text)).map((file) => [file.id, file]));
  return {
    files: kept.flatMap(([, , id]) => files.get(id) ?? []),
    positions: kept.map(([, , id, ...sorted]) => ({ values: sorted, id })),
    more: picked.length > kept.length,
  };
}
