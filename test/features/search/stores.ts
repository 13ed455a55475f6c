import { writeFile } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, inject } from 'vitest';
import { variablesFor } from '../../../shared/app.ts';
import { Environment } from '../../../shared/aws/environment.ts';
import { ClickHouseStore } from '../../../shared/features/search/clickhouse/store.ts';
import { Tables } from '../../../shared/features/search/clickhouse/tables.ts';
import { Database } from '../../../shared/features/search/duckdb/database.ts';
import { FileIndex } from '../../../shared/features/search/duckdb/file-index.ts';
import { writeReadyFiles } from '../../../shared/features/search/duckdb/ready-files.ts';
import { writeReadyWords } from '../../../shared/features/search/duckdb/ready-words.ts';
import { jsonLinesSql, writeParquet } from '../../../shared/features/search/duckdb/row-files.ts';
import { findIds } from '../../../shared/features/search/engine/find.ts';
import { ROW_COLUMNS, toRow } from '../../../shared/features/search/rows.ts';
import { Config } from '../../../shared/model/config/config.ts';
import { documentWords } from '../../../shared/model/filter/document-words.ts';
import { connectTo, newDatabase } from '../../clickhouse/databases.ts';
import { configOf, FILES, TEXTS } from './world.ts';

/** The words of the text of every third file. */
export const DOCUMENTS = FILES.filter((_, at) => at % 3 === 0).map(({ id }, at) => ({
  id,
  version: 2,
  words: documentWords(`${TEXTS[at % TEXTS.length]} for 1,234.50 ${TEXTS[(at * 7) % TEXTS.length]}`),
}));

const lines = (items) => items.map((item) => JSON.stringify(item)).join('\n');
const outdated = (entry) => ({ ...entry, version: 1, words: documentWords('acme outdated') });

function openDatabase() {
  const variables = variablesFor('search', { url: 'http://127.0.0.1', nameOf: ({ name }) => name });
  const environment = new Environment('search', { ...variables, AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '1024' });
  return Database.open(environment, 'folding');
}

function handingOver(entries) {
  const waiting = [gzipSync(lines(entries))];
  return async (take) => waiting.length > 0 && take(waiting.splice(0));
}

async function withoutSnapshot() {
  const store = await FileIndex.empty(await openDatabase(), { readNew: handingOver(DOCUMENTS) });
  await store.upsert(FILES);
  return { store, close: () => store.database.close() };
}

/** The snapshot lacks some files and texts, and has older versions of others. */
async function fromSnapshot() {
  const database = await openDatabase();
  const [rows, segment, parquet, files, words] = ['ndjson', 'ndjson', 'parquet', 'duckdb', 'duckdb'].map(
    (kind) => database.scratchFile(kind),
  );
  const older = (file, at) => (at % 5 === 0 ? { ...FILES[at + 1], id: file.id, version: 1 } : file);
  await writeFile(rows, lines(FILES.slice(0, 350).map(older).map(toRow)));
  await writeFile(
    segment,
    lines(DOCUMENTS.slice(10).map((entry, at) => (at < 20 ? outdated(entry) : entry))),
  );
  await writeParquet(database, `FROM ${jsonLinesSql([rows], ROW_COLUMNS)}`, parquet);
  await writeReadyFiles(database, parquet, configOf(), files);
  await writeReadyWords(database, parquet, [segment], words);
  const readNew = handingOver([...DOCUMENTS.slice(0, 30), ...DOCUMENTS.slice(30, 40).map(outdated)]);
  const store = await FileIndex.ready(database, files, { fetchReady: async () => words, readNew });
  await store.upsert(FILES);
  return { store, close: () => database.close() };
}

/** Some files and texts arrive in an older version too, before or after the newest. */
async function inClickHouse(config) {
  const tables = new Tables(connectTo(await newDatabase()), 'world');
  await tables.create(config);
  const older = FILES.slice(0, 80).map(({ id }, at) => ({ ...FILES[at + 1], id, version: 1 }));
  for (const files of [older.slice(0, 40), FILES, older.slice(40)]) await tables.upsert(files);
  for (const entries of [DOCUMENTS, DOCUMENTS.slice(0, 20).map(outdated)])
    await tables.connection.insert(tables.texts, lines(entries));
  const store = new ClickHouseStore(tables, await tables.columnNames(), async () => {});
  return {
    store: Object.assign(store, { upsert: (files) => tables.upsert(files) }),
    close: () => tables.connection.close(),
  };
}

export const STORES = inject('clickHouseUrl')
  ? [
      ['ClickHouse without columns for the fields', () => inClickHouse(new Config(1, new Map()))],
      ['ClickHouse', () => inClickHouse(configOf())],
    ]
  : [
      ['DuckDB without a snapshot', withoutSnapshot],
      ['DuckDB from a snapshot and later changes', fromSnapshot],
    ];

/** An engine's copy of `FILES` and `DOCUMENTS`, without the rest of the system. */
export function useStore(open) {
  const world = {
    idsOf: async (where) => (await findIds(world.store, { where, limit: FILES.length, fresh: [] })).ids,
  };
  beforeAll(async () => void Object.assign(world, await open()));
  afterAll(() => world.close());
  return world;
}
