import { extensionOf, nameOf } from '../../../model/files/paths.ts';
import type { FileState } from '../../../model/files/record.ts';
import { wordsOf } from '../../../model/filter/words.ts';
import type { Database } from './database.ts';
import { type PackedOrigins, packOrigins, unpackOrigins } from './origins.ts';

/** The columns of the index and of a snapshot. They do not depend on the schema, so a promote changes neither. */
export const ROW_COLUMNS = {
  id: 'VARCHAR',
  version: 'INTEGER',
  /** Neither deleted nor ignored. Any other row is only there to beat an older version that arrives late. */
  live: 'BOOLEAN',
  deletedAt: 'VARCHAR',
  kind: 'VARCHAR',
  share: 'VARCHAR',
  path: 'VARCHAR',
  name: 'VARCHAR',
  extension: 'VARCHAR',
  size: 'DOUBLE',
  contentType: 'VARCHAR',
  modifiedAt: 'VARCHAR',
  words: 'VARCHAR',
  /** About how long the file is as JSON. */
  bytes: 'INTEGER',
  /** The rest are JSON. `details` is all that has no column of its own. */
  fields: 'VARCHAR',
  attributes: 'VARCHAR',
  flags: 'VARCHAR',
  details: 'VARCHAR',
} as const;

export type IndexRow = Record<keyof typeof ROW_COLUMNS, string | number | boolean | null | undefined>;

const FACTS = ['id', 'version', 'kind', 'share', 'path', 'size', 'contentType', 'modifiedAt'];
const IN_OWN_COLUMNS = Object.fromEntries(
  [...FACTS, 'fields', 'attributes', 'flags'].map((name) => [name, undefined]),
);

/** Generous sizes, as JSON, of a file's facts and of one origin. */
const FIXED_BYTES = 400;
const STAMP_BYTES = 120;

export function toRow(file: FileState): IndexRow {
  const { id, version, deletedAt, kind, share, path, size, contentType, modifiedAt } = file;
  const details = { ...file, ...IN_OWN_COLUMNS, origins: packOrigins(file.origins) };
  const json = {
    fields: JSON.stringify(file.fields),
    attributes: JSON.stringify(file.attributes),
    flags: file.flags && JSON.stringify(file.flags),
    details: JSON.stringify(details),
  };
  const stamps = Object.values(file.origins).reduce(
    (sum, { entries }) => sum + 1 + (entries?.length ?? 0),
    0,
  );
  const text = [path, ...Object.values(json)].reduce((sum, part) => sum + Buffer.byteLength(part ?? ''), 0);
  return {
    id,
    version,
    deletedAt,
    kind,
    share,
    path,
    size,
    contentType,
    modifiedAt,
    live: !deletedAt && !file.ignored,
    name: nameOf(path),
    extension: extensionOf(path),
    words: wordsOf(file),
    bytes: FIXED_BYTES + stamps * STAMP_BYTES + text,
    ...json,
  };
}

/** The columns of a whole file. */
export const FILE_COLUMNS = [...FACTS, 'fields', 'attributes', 'flags', 'details'];

/** Some columns of a row, with those that hold JSON parsed. */
export type ReadRow = { slot: number } & Record<string, unknown>;

/** DuckDB hands over one string several times faster than the values in it, so the rows come as one JSON text. */
export async function readRows(database: Database, columns: string[], where: string): Promise<ReadRow[]> {
  const facts = ['slot', ...columns.filter((name) => FACTS.includes(name))];
  const nested = columns.filter((name) => !FACTS.includes(name));
  const parts = [`json_array("${facts.join('", "')}")`, ...nested.map((name) => `coalesce(${name}, 'null')`)];
  const [[json] = [null]] = await database.tuples<[string | null]>(
    `SELECT string_agg(concat_ws(',', ${parts.join(', ')}), '],[') FROM files WHERE ${where}`,
  );
  const rows: [unknown[], ...unknown[]][] = json === null ? [] : JSON.parse(`[[${json}]]`);
  return rows.map((values) => {
    const row: Record<string, unknown> = {};
    for (const [at, name] of facts.entries()) row[name] = values[0][at];
    for (const [at, name] of nested.entries()) row[name] = values[at + 1];
    return row as ReadRow;
  });
}

/** From a row of `FILE_COLUMNS`. */
export function fileOf({ slot: _slot, details, flags, ...columns }: ReadRow): FileState {
  const { origins, ...rest } = details as { origins: PackedOrigins };
  return {
    ...columns,
    ...rest,
    origins: unpackOrigins(origins),
    ...(flags !== null && { flags }),
  } as FileState;
}
