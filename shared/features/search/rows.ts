import { extensionOf, nameOf } from '../../model/files/paths.ts';
import type { FileState } from '../../model/files/record.ts';
import { notedFlags } from '../../model/files/void-values.ts';
import { wordsOf } from '../../model/filter/words.ts';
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

export const FACT_COLUMNS = ['id', 'version', 'kind', 'share', 'path', 'size', 'contentType', 'modifiedAt'];
const IN_OWN_COLUMNS = Object.fromEntries(
  [...FACT_COLUMNS, 'fields', 'attributes', 'flags'].map((name) => [name, undefined]),
);

/** Generous sizes, as JSON, of a file's facts and of one origin. */
const FIXED_BYTES = 400;
const STAMP_BYTES = 120;

export function toRow(file: FileState): IndexRow {
  const { id, version, deletedAt, kind, share, path, size, contentType, modifiedAt } = file;
  const details = { ...file, ...IN_OWN_COLUMNS, origins: packOrigins(file.origins) };
  const flags = notedFlags(file);
  const json = {
    fields: JSON.stringify(file.fields),
    attributes: JSON.stringify(file.attributes),
    flags: flags.length > 0 ? JSON.stringify(flags) : undefined,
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
export const FILE_COLUMNS = [...FACT_COLUMNS, 'fields', 'attributes', 'flags', 'details'];

/** Some columns of a row, with those that hold JSON parsed. */
export type ReadRow = Record<string, unknown>;

/** From a row of `FILE_COLUMNS`. */
export function fileOf({ details, flags, ...columns }: ReadRow): FileState {
  const { origins, ...rest } = details as { origins: PackedOrigins };
  return {
    ...columns,
    ...rest,
    origins: unpackOrigins(origins),
    ...(flags !== null && { flags }),
  } as FileState;
}
