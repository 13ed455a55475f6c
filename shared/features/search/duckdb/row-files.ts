/** Rows on their way into DuckDB, which reads a file far faster than it takes values. */

import { appendFile } from 'node:fs/promises';
import { wordsOf } from '../../../model/filter/words.ts';
import { ROW_COLUMNS } from '../rows.ts';
import type { Database } from './database.ts';
import { fileLiteral } from './dialect.ts';

export const COLUMN_NAMES = Object.keys(ROW_COLUMNS).map((name) => `"${name}"`);

const REFOLDED_AT_ONCE = 50_000;

/** Reads files that have an object of JSON on each line. DuckDB sets aside room for the longest line. */
export function jsonLinesSql(files: string[], columns: Record<string, string>, longest = 1 << 24): string {
  const shape = Object.entries(columns).map(([name, type]) => `"${name}": '${type}'`);
  return `read_json([${files.map(fileLiteral).join(', ')}], format = 'newline_delimited',
    columns = {${shape.join(', ')}}, maximum_object_size = ${longest})`;
}

/** A Parquet file's rows, each with its number as `slot`. */
export function parquetSql(file: string): string {
  return `(SELECT * EXCLUDE (file_row_number), file_row_number::INTEGER AS slot
    FROM read_parquet(${fileLiteral(file)}, file_row_number = true))`;
}

export async function countRows(database: Database, rows: string): Promise<number> {
  const [[count] = [0]] = await database.tuples<[number]>(`SELECT count(*) FROM ${rows}`);
  return count;
}

export function writeParquet(database: Database, select: string, file: string): Promise<void> {
  return database.run(
    `COPY (${select}) TO ${fileLiteral(file)} (FORMAT parquet, COMPRESSION zstd, ROW_GROUP_SIZE 30720)`,
  );
}

/** The twin of `foldWords` for text in ASCII. */
export function asciiWordsSql(text: string): string {
  return `list_aggregate([''] || regexp_extract_all(lower(${text}), '[a-z]+|[0-9]+'), 'string_agg', ' ')`;
}

/**
 * The rows of the first release's snapshot, with the words that `wordsOf` gives now. Those in ASCII only lack
 * the line of the name. The others are folded anew.
 */
export async function refoldedSql(database: Database, file: string): Promise<string> {
  const [rows, refolded] = [parquetSql(file), database.scratchFile('ndjson')];
  const count = await countRows(database, rows);
  const text = 'concat(path, fields, attributes)';
  await appendFile(refolded, '');
  for (let first = 0; first < count; first += REFOLDED_AT_ONCE) {
    const some = await database.tuples<[number, string, string, string]>(`
      SELECT slot, path, fields, attributes FROM ${rows}
      WHERE slot >= ${first} AND slot < ${first + REFOLDED_AT_ONCE} AND strlen(${text}) > length(${text})`);
    const lines = some.map(([slot, path, fields, attributes]) => {
      const anew = wordsOf({ path, fields: JSON.parse(fields), attributes: JSON.parse(attributes) });
      return `${JSON.stringify({ slot, anew })}\n`;
    });
    await appendFile(refolded, lines.join(''));
  }
  const words = `coalesce(anew, concat(words, chr(10), '$name', ${asciiWordsSql('name')}, ' '))`;
  return `(SELECT * EXCLUDE (anew) REPLACE (${words} AS words)
    FROM ${rows} LEFT JOIN ${jsonLinesSql([refolded], { slot: 'INTEGER', anew: 'VARCHAR' })} USING (slot))`;
}
