import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { FORMAT } from '../../../aws/keys.ts';
import { appendReload, trimFeed } from '../../../core/relay/feed.ts';
import type { Services } from '../../../core/services.ts';
import { TOMBSTONE_DAYS } from '../../../core/storage/file-table.ts';
import { chunks } from '../../../util/collections.ts';
import { AGAIN, retrying } from '../../../util/concurrency.ts';
import { randomId } from '../../../util/ids.ts';
import { DAY, HOUR, MINUTE } from '../../../util/time.ts';
import { ATHENA_COLUMNS, ATHENA_PREFIX } from '../athena.ts';
import { currentSnapshot, type FoldRequest, readScanPart, type Snapshot, snapshotKey } from '../snapshots.ts';
import { SNAPSHOTS_PREFIX } from '../topology.ts';
import { Replica } from './replica.ts';

/** How long a reader of the change feed may stay away. */
const FEED_DAYS = 7;

/** Writes a snapshot from the last one, or from a scan of the table, and all that the feed has since. */
export async function foldSnapshot(services: Services, { scan }: FoldRequest): Promise<Snapshot> {
  const { snapshot, replaced } = await retrying('the snapshot', async () => {
    const current = await currentSnapshot(services);
    const replica = await Replica.load(services, scan ? { covers: scan.feedHead } : current?.value);
    try {
      if (scan) await loadScan(services, replica, scan);
      await replica.catchUp();
      const written = await writeSnapshot(services, replica);
      const stored = await services.state.putIf(snapshotKey, written, current);
      if (stored) await writeAthenaTable(services, replica);
      return stored ? { snapshot: written, replaced: current?.value } : AGAIN;
    } finally {
      await replica.close();
    }
  });
  if (scan) await appendReload(services);
  await deleteSnapshots(services, [snapshot.key, replaced?.key]);
  await trimFeed(services, snapshot.covers, Date.now() - FEED_DAYS * DAY, Date.now() + MINUTE);
  return snapshot;
}

async function loadScan(
  services: Services,
  replica: Replica,
  scan: NonNullable<FoldRequest['scan']>,
): Promise<void> {
  for (const numbers of chunks(
    Array.from({ length: scan.parts }, (_, number) => number),
    20,
  )) {
    const parts = await Promise.all(numbers.map((number) => readScanPart(services, scan.id, number)));
    await replica.index.upsert(parts.flat());
  }
}

async function writeSnapshot(services: Services, { index, position }: Replica): Promise<Snapshot> {
  const file = join(index.database.folder, 'next.parquet');
  await index.save(file, new Date(Date.now() - TOMBSTONE_DAYS * DAY).toISOString());
  const key = `${SNAPSHOTS_PREFIX}snapshots/${randomId()}.parquet`;
  await services.data.put(key, await readFile(file));
  return { format: FORMAT, key, covers: position, at: Date.now() };
}

/** Athena reads a whole folder, so its copy has one name and is replaced in a single put. */
async function writeAthenaTable(services: Services, { index }: Replica): Promise<void> {
  const file = join(index.database.folder, 'athena.parquet');
  const columns = ATHENA_COLUMNS.map(({ name, sql }) => `${sql} AS "${name}"`);
  await index.copy(`SELECT ${columns.join(', ')} FROM files WHERE live`, file);
  await services.data.put(`${ATHENA_PREFIX}files.parquet`, await readFile(file));
}

/** The one before stays for readers who are loading it, and a young one may be another fold's. */
async function deleteSnapshots(services: Services, except: (string | undefined)[]): Promise<void> {
  for await (const { key, modifiedAt } of services.data.list(`${SNAPSHOTS_PREFIX}snapshots/`)) {
    if (!except.includes(key) && modifiedAt.getTime() < Date.now() - HOUR) await services.data.delete(key);
  }
}
