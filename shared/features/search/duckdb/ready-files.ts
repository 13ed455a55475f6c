/** The database that a search function opens as it is: the snapshot's rows, with typed columns and codes. */

import { hash } from 'node:crypto';
import { rm } from 'node:fs/promises';
import type { Config } from '../../../model/config/config.ts';
import { builtInColumn } from '../../../model/filter/columns.ts';
import { builtIns, type Column } from '../../../model/filter/condition.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { Codes, MAX_CODE_BYTES, MAX_CODES, UNSET_CODE } from '../engine/codes.ts';
import { type StoredColumn, storedColumnsOf, storedName } from '../engine/stored-columns.ts';
import { columnsOfSchema } from '../schema-columns.ts';
import type { Database } from './database.ts';
import { duckDbDialect, fileLiteral, literal } from './dialect.ts';
import { countRows, parquetSql, writeParquet } from './row-files.ts';

interface CodedColumn {
  name: string;
  column: Column;
  values: string[];
}

/** What the database says about itself. */
export interface Layout {
  rows: number;
  stored: StoredColumn[];
  coded: CodedColumn[];
}

/** Four bytes are far quicker to scan than the ids. */
export const ID_HASH_SQL = `('0x' || left(md5(id), 8))::UINTEGER`;

/**
 * The details end with where each value came from, which is the same for many files. In a column of its own, that
 * takes almost no room.
 */
export const DETAILS_APART = `
  left(details, instr(details, ']],{')) AS details_start, substr(details, instr(details, ']],{') + 1) AS details_end`;
export const DETAILS_JOINED = 'details_start || details_end';

export function idHash(id: string): number {
  return hash('md5', id, 'buffer').readUInt32BE();
}

function sourceOf(column: Column): string {
  const expression = duckDbDialect.extraction(column);
  return column.source === 'field' ? storedName(expression) : expression;
}

/** Nothing if the column has too many values, or long ones. */
async function codedColumn(database: Database, rows: string, column: Column): Promise<CodedColumn[]> {
  const source = sourceOf(column);
  const [[estimate, longest] = [0, 0]] = await database.tuples<[number, number | null]>(
    `SELECT approx_count_distinct(${source}), max(strlen(${source})) FROM ${rows}`,
  );
  if (estimate > MAX_CODES / 2 || (longest ?? 0) > MAX_CODE_BYTES) return [];
  const values = await database.tuples<[string]>(
    `SELECT DISTINCT ${source} FROM ${rows} WHERE ${source} IS NOT NULL ORDER BY 1`,
  );
  return [{ name: `code_${source.replaceAll('"', '')}`, column, values: values.flat() }];
}

async function codeSql(database: Database, { name, column, values }: CodedColumn): Promise<string> {
  if (values.length === 0) return `${UNSET_CODE}::SMALLINT AS ${name}`;
  const list = values.map(literal).join(', ');
  await database.run(`CREATE OR REPLACE TYPE ${name}_values AS ENUM (SELECT unnest([${list}]) ORDER BY 1)`);
  return `coalesce(enum_code(${sourceOf(column)}::${name}_values)::SMALLINT, ${UNSET_CODE}) AS ${name}`;
}

export async function writeReadyFiles(
  database: Database,
  parquetFile: string,
  config: Config,
  target: string,
): Promise<Layout> {
  const stored = storedColumnsOf(duckDbDialect, config);
  const typedFile = database.scratchFile('parquet');
  const typed = `read_parquet(${fileLiteral(typedFile)})`;
  const storedSql = stored.map(({ expression, name }) => `${expression} AS ${name}`).join(', ');
  await writeParquet(
    database,
    `SELECT * EXCLUDE (words, details), ${DETAILS_APART}, ${ID_HASH_SQL} AS id_hash, ${storedSql} FROM ${parquetSql(parquetFile)}`,
    typedFile,
  );

  const candidates = [...builtIns.map(builtInColumn), ...columnsOfSchema(config)].filter(Codes.mayFit);
  const coded = (
    await mapConcurrently(candidates, 1, (column) => codedColumn(database, typed, column))
  ).flat();
  const codes = await mapConcurrently(coded, 1, (column) => codeSql(database, column));
  const layout = { rows: await countRows(database, typed), stored, coded };
  // With the index, the rows of a page are fetched one by one, and their wide columns are never scanned.
  await database.write(
    target,
    `CREATE TABLE written.files AS SELECT ${['*', ...codes].join(', ')} FROM ${typed};
     CREATE INDEX slots ON written.files (slot);
     CREATE TABLE written.layout AS SELECT ${literal(JSON.stringify(layout))} AS json`,
  );
  await rm(typedFile);
  return layout;
}
