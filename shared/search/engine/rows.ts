import { extensionOf, nameOf } from '../../files/paths.ts';
import type { FileState } from '../../files/record.ts';

/** The columns of the index and of a snapshot. They do not depend on the schema, so a promote changes neither. */
export const ROW_COLUMNS = {
  id: 'VARCHAR',
  version: 'INTEGER',
  deletedAt: 'VARCHAR',
  kind: 'VARCHAR',
  share: 'VARCHAR',
  path: 'VARCHAR',
  name: 'VARCHAR',
  extension: 'VARCHAR',
  size: 'DOUBLE',
  contentType: 'VARCHAR',
  modifiedAt: 'VARCHAR',
  /** These three are JSON. `details` is all that has no column of its own. */
  fields: 'VARCHAR',
  attributes: 'VARCHAR',
  details: 'VARCHAR',
} as const;

export type Row = Record<keyof typeof ROW_COLUMNS, string | number | null | undefined>;

export function toRow(file: FileState): Row {
  const {
    id,
    version,
    deletedAt,
    kind,
    share,
    path,
    size,
    contentType,
    modifiedAt,
    fields,
    attributes,
    ...details
  } = file;
  return {
    ...{ id, version, deletedAt, kind, share, path, size, contentType, modifiedAt },
    name: nameOf(path),
    extension: extensionOf(path),
    fields: JSON.stringify(fields),
    attributes: JSON.stringify(attributes),
    details: JSON.stringify(details),
  };
}

export function fromRow({
  id,
  version,
  kind,
  share,
  path,
  size,
  contentType,
  modifiedAt,
  ...json
}: Row): FileState {
  return {
    ...JSON.parse(String(json.details)),
    ...{ id, version, kind, share, path, size, contentType, modifiedAt },
    fields: JSON.parse(String(json.fields)),
    attributes: JSON.parse(String(json.attributes)),
  };
}
