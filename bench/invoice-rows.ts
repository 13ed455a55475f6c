/** A snapshot of `invoice(0)`, `invoice(1)`… made inside DuckDB, which is far quicker, and kept for the next run. */

import { deepStrictEqual } from 'node:assert';
import { existsSync } from 'node:fs';
import { mkdir, rename } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Environment } from '../shared/aws/environment.ts';
import { Database } from '../shared/features/search/duckdb/database.ts';
import { asciiWordsSql, COLUMN_NAMES, writeParquet } from '../shared/features/search/duckdb/row-files.ts';
import { ROW_COLUMNS, toRow } from '../shared/features/search/rows.ts';
import { derivedId } from '../shared/util/ids.ts';
import { invoice, STATUSES, VENDORS } from './invoices.ts';

const CHECKED = 300;

function rowsSql(files: number): string {
  const pick = (slot: number, count: number): string =>
    `(('0x' || substr(noise, ${8 * slot + 1}, 8))::BIGINT % ${count})`;
  const line = (name: string, text: string): string => `chr(10), '${name}', ${asciiWordsSql(text)}, ' '`;
  const lines = [
    ...[line('$path', 'path'), line('vendor', 'vendor'), line('status', 'status'), line('amount', 'amount')],
    ...[line('due', 'due'), line('labels', 'first'), line('labels', 'second'), line('$name', 'name')],
  ];
  const origins =
    '{"vendor":["user",0],"status":["user",0],"amount":["user",0],"due":["user",0],"labels":["user",0,[0,0]]}';
  // In the order of the folders, as a fold leaves them.
  const perFolder = Math.ceil(files / 10);
  return `
    SELECT ${COLUMN_NAMES.join(', ')} FROM (
      SELECT left(md5(number::VARCHAR), 24) AS id, 1 AS version, true AS live, NULL::VARCHAR AS "deletedAt",
        'file' AS kind, 'files' AS share, 'pdf' AS extension, 10240::DOUBLE AS size,
        'application/pdf' AS "contentType", '{}' AS attributes, NULL::VARCHAR AS flags,
        concat('invoice-', number, '.pdf') AS name, concat('invoices/', number % 10, '/', name) AS path,
        strftime(TIMESTAMP '2026-01-01' + to_seconds(number), '%Y-%m-%dT%H:%M:%S.000Z') AS "modifiedAt",
        concat('vendor-', ${pick(0, VENDORS)}) AS vendor,
        ['${STATUSES.join("', '")}'][1 + ${pick(1, STATUSES.length)}] AS status,
        regexp_replace((${pick(2, 1_000_000)} / 100)::VARCHAR, '\\.0$', '') AS amount,
        (DATE '2025-01-01' + ${pick(3, 730)}::INTEGER)::VARCHAR AS due,
        concat('t', ${pick(4, 4)}) AS first, concat('t', 4 + ${pick(5, 4)}) AS second,
        concat('{"vendor":"', vendor, '","status":"', status, '","amount":', amount, ',"due":"', due,
          '","labels":["', first, '","', second, '"]}') AS fields,
        concat('{"etag":"', left(noise, 32), '","origins":[[["admin","', "modifiedAt", '"]],${origins}]}') AS details,
        concat(${lines.join(', ')}) AS words,
        (1242 + strlen(path) + strlen(fields) + strlen(details))::INTEGER AS bytes
      FROM (
        SELECT range % ${perFolder} * 10 + range // ${perFolder} AS number, sha256(number::VARCHAR) AS noise
        FROM range(${perFolder * 10}))
      WHERE number < ${files})`;
}

/** Throws unless the SQL gives the very rows that the product makes of the same invoices. */
async function checkRows(database: Database): Promise<void> {
  const rows = await database.tuples(`${rowsSql(CHECKED)} ORDER BY "modifiedAt"`);
  const names = Object.keys(ROW_COLUMNS) as (keyof typeof ROW_COLUMNS)[];
  const expected = Array.from({ length: CHECKED }, (_, number) => toRow(invoice(number)));
  deepStrictEqual(
    rows,
    expected.map((row) => names.map((name) => row[name] ?? null)),
  );
}

/** Returns the name of the Parquet file. */
export async function invoiceRows(environment: Environment, files: number): Promise<string> {
  const folder = join(tmpdir(), 'fieldstone-bench-rows');
  const file = join(folder, `${derivedId(rowsSql(files))}.parquet`);
  const database = await Database.open(environment, 'folding');
  try {
    await checkRows(database);
    if (existsSync(file)) return file;
    await mkdir(folder, { recursive: true });
    await writeParquet(database, rowsSql(files), `${file}.part`);
    await rename(`${file}.part`, file);
    return file;
  } finally {
    await database.close();
  }
}
