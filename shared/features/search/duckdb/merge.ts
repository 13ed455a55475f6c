/** The first step of a fold: the last snapshot, or a scan of the table, and the feed since, as one Parquet file. */

import { appendFile, rm } from 'node:fs/promises';
import { readFeed } from '../../../core/relay/feed.ts';
import type { Services } from '../../../core/services.ts';
import { TOMBSTONE_DAYS } from '../../../core/storage/file-table.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { DAY } from '../../../util/time.ts';
import { ROW_COLUMNS, toRow } from '../rows.ts';
import { FOLDING, type ScanParts, type Snapshot, scanPartKey } from '../snapshots.ts';
import type { Database } from './database.ts';
import { literal } from './dialect.ts';
import { COLUMN_NAMES, countRows, jsonLinesSql, parquetSql, refoldedSql, writeParquet } from './row-files.ts';
import { fetchWhole } from './stored-files.ts';

const ENTRIES_AT_ONCE = 25;

/** A fold of a longer backlog would not end in time. The next one takes the rest. */
const MAX_CHANGES = 1_000_000;

/** In the order of their paths the rows compress better, and a folder's lie together. More are slow to sort. */
const MAX_SORTED_ROWS = 2_000_000;

/** Writes the feed's changes as rows, and returns the number of the last entry. */
async function saveFeed(services: Services, after: number, file: string): Promise<number> {
  let [position, count] = [after, 0];
  await appendFile(file, '');
  for (let more = true; more && count < MAX_CHANGES; ) {
    const entries = await readFeed(services, position, ENTRIES_AT_ONCE);
    for (const { changes } of entries) {
      const lines = changes.map(({ change: _change, ...state }) => `${JSON.stringify(toRow(state))}\n`);
      await appendFile(file, lines.join(''));
      count += lines.length;
    }
    position += entries.length;
    more = entries.length === ENTRIES_AT_ONCE;
  }
  return position;
}

function fetchScan(services: Services, database: Database, { id, parts }: ScanParts): Promise<string[]> {
  const numbers = Array.from({ length: parts }, (_, number) => number);
  return mapConcurrently(numbers, 8, async (number) => {
    const file = database.scratchFile('ndjson.gz');
    await fetchWhole(services, scanPartKey(id, number), file);
    return file;
  });
}

async function earlierRows(services: Services, database: Database, snapshot: Snapshot): Promise<string> {
  const file = database.scratchFile('parquet');
  await fetchWhole(services, snapshot.key, file);
  return snapshot.folding === FOLDING ? parquetSql(file) : refoldedSql(database, file);
}

/** Keeps the highest version of each file. Tombstones stay for a while, to beat older versions that arrive late. */
async function writeNewest(database: Database, sources: string[], target: string): Promise<void> {
  const numbered = sources.map((rows, source) => `SELECT ${source} AS source, * FROM ${rows}`);
  const all = `(${numbered.join(' UNION ALL BY NAME ')})`;
  await database.run(`
    CREATE OR REPLACE TABLE beaten AS
      SELECT source, slot FROM ${all} WHERE id IN (SELECT id FROM ${sources.at(-1)})
      QUALIFY row_number() OVER (PARTITION BY id ORDER BY version DESC) > 1`);
  const oldest = literal(new Date(Date.now() - TOMBSTONE_DAYS * DAY).toISOString());
  const order = (await countRows(database, all)) <= MAX_SORTED_ROWS ? 'ORDER BY path' : '';
  await writeParquet(
    database,
    `SELECT ${COLUMN_NAMES.join(', ')} FROM ${all} ANTI JOIN beaten USING (source, slot)
     WHERE "deletedAt" IS NULL OR "deletedAt" >= ${oldest} ${order}`,
    target,
  );
}

/** Returns the number of the last feed entry that the file holds. */
export async function mergeRows(
  services: Services,
  database: Database,
  { snapshot, scan }: { snapshot?: Snapshot; scan?: ScanParts },
  target: string,
): Promise<number> {
  const [feed, incoming] = [database.scratchFile('ndjson'), database.scratchFile('parquet')];
  const covers = await saveFeed(services, scan?.feedHead ?? snapshot?.covers ?? 0, feed);
  const files = [feed, ...(scan ? await fetchScan(services, database, scan) : [])];
  await writeParquet(database, `FROM ${jsonLinesSql(files, ROW_COLUMNS)}`, incoming);
  await mapConcurrently(files, 8, (file) => rm(file));
  const earlier = snapshot && !scan ? [await earlierRows(services, database, snapshot)] : [];
  await writeNewest(database, [...earlier, parquetSql(incoming)], target);
  await rm(incoming);
  return covers;
}
