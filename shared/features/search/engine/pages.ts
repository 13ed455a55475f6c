import type { Scalar } from '../../../model/filter/condition.ts';
import type { Ordering, Position } from '../query.ts';
import type { FileIndex } from './file-index.ts';
import { type ReadRow, readRows } from './rows.ts';
import { literal, partSql, passingSql } from './sql.ts';

/** Long text sorts by its beginning, which keeps cursors short. */
const SORTED_CHARACTERS = 1024;

export interface SortKey {
  sql: string;
  descending: boolean;
}

async function sortSql(index: FileIndex, ordering: Ordering): Promise<string> {
  if ('points' in ordering) {
    // ORDER BY refuses a bare constant.
    const terms = ['0::DOUBLE * slot'];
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
  /** What to read of each file, and how much of the files a page may hold. The first always fits. */
  columns: string[];
  maxBytes: number;
  /** Reads each file's sort values too. */
  withPositions?: boolean;
}

export interface FilePage {
  rows: ReadRow[];
  positions: Position[];
  more: boolean;
}

/** More rows than this are quicker to find by a scan than by their key. */
const MAX_LOOKUPS = 300;

type Picked = [slot: number, bytes: number, id: string, ...values: (Scalar | null)[]];

function slotsSql(slots: number[]): string {
  if (slots.length <= MAX_LOOKUPS) return slots.join(',');
  return `SELECT unnest(string_split('${slots.join(',')}', ','))::INTEGER`;
}

/** The rows are picked by their sort values alone, and only then are their wide columns read. */
export async function readPage(index: FileIndex, query: PageQuery): Promise<FilePage> {
  const { where, keys, limit, columns, maxBytes, withPositions } = query;
  const selected = ['slot', 'bytes', ...(withPositions ? ['id', ...keys.map(({ sql }) => sql)] : [])];
  const order = keys.map(({ sql, descending }) => `${sql} ${descending ? 'DESC' : 'ASC'} NULLS LAST`);
  const picked = await index.database.tuples<Picked>(
    `SELECT ${selected.join(', ')} FROM files WHERE ${where} ORDER BY ${[...order, 'id'].join(', ')} LIMIT ${limit + 1}`,
  );

  let bytes = 0;
  const kept = picked.slice(0, limit).filter(([, size], at) => {
    bytes += size;
    return at === 0 || bytes <= maxBytes;
  });
  if (kept.length === 0) return { rows: [], positions: [], more: false };
  const slots = kept.map(([slot]) => slot);
  const rows = await readRows(index.database, columns, `slot IN (${slotsSql(slots)})`);
  const found = new Map(rows.map((row) => [row.slot, row]));
  return {
    rows: slots.flatMap((slot) => found.get(slot) ?? []),
    positions: withPositions ? kept.map(([, , id, ...values]) => ({ values, id })) : [],
    more: picked.length > kept.length,
  };
}

export async function positionAt(index: FileIndex, keys: SortKey[], slot: number): Promise<Position> {
  const [[id, ...values] = ['']] = await index.database.tuples<[string, ...(Scalar | null)[]]>(
    `SELECT ${['id', ...keys.map(({ sql }) => sql)].join(', ')} FROM files WHERE slot = ${slot}`,
  );
  return { values, id };
}
