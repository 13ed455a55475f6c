import { SNAPSHOTS_PREFIX } from './topology.ts';

/** The folder of the data bucket that the Glue table reads. */
export const ATHENA_PREFIX = `${SNAPSHOTS_PREFIX}athena/`;

export const ATHENA_KEY = `${ATHENA_PREFIX}files.parquet`;

/** The table's columns: the name and type in Glue, and the SQL that fills each from the index. */
export const ATHENA_COLUMNS = [
  { name: 'id', type: 'string', sql: 'id' },
  { name: 'version', type: 'int', sql: 'version' },
  { name: 'kind', type: 'string', sql: 'kind' },
  { name: 'share', type: 'string', sql: 'share' },
  { name: 'path', type: 'string', sql: 'path' },
  { name: 'name', type: 'string', sql: 'name' },
  { name: 'extension', type: 'string', sql: 'extension' },
  { name: 'size', type: 'bigint', sql: 'size::BIGINT' },
  { name: 'content_type', type: 'string', sql: '"contentType"' },
  { name: 'modified_at', type: 'string', sql: '"modifiedAt"' },
  { name: 'fields', type: 'string', sql: 'fields' },
  { name: 'attributes', type: 'string', sql: 'attributes' },
];
