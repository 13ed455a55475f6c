import { extensionOf, nameOf } from '../../files/paths.ts';
import type { FileState } from '../../files/record.ts';
import { wordsOf } from '../../filter/words.ts';
import { jsonBytes } from '../../util/collections.ts';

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

export function isListed(file: FileState): boolean {
  return !file.deletedAt && !('ignored' in file && file.ignored);
}

export function toRow(file: FileState): IndexRow {
  const { id, version, deletedAt, kind, share, path, size, contentType, modifiedAt, ...nested } = file;
  const { fields, attributes, flags, ...details } = nested;
  return {
    ...{ id, version, deletedAt, kind, share, path, size, contentType, modifiedAt },
    live: isListed(file),
    name: nameOf(path),
    extension: extensionOf(path),
    words: wordsOf(file),
    bytes: jsonBytes(file),
    fields: JSON.stringify(fields),
    attributes: JSON.stringify(attributes),
    flags: flags && JSON.stringify(flags),
    details: JSON.stringify(details),
  };
}

function objectSql(names: string[], rest: string): string {
  return `rtrim(json_object(${names.map((name) => `'${name}', "${name}"`).join(', ')}), '}') || ${rest}`;
}

const PLAIN = ['id', 'version', 'kind', 'share', 'path', 'size', 'contentType', 'modifiedAt'];

/** A row as the JSON of its `FileState`. One string is much quicker to fetch than a dozen columns. */
export const FILE_JSON = objectSql(
  PLAIN,
  `',"fields":' || fields || ',"attributes":' || attributes || coalesce(',"flags":' || flags, '') || ',' || details[2:]`,
);

/** The same with nothing but what a table shows. */
export const VALUES_JSON = objectSql(
  PLAIN,
  `',"fields":' || fields || ',"attributes":' || attributes || '}'`,
);
