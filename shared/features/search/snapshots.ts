import { gunzipSync, gzipSync } from 'node:zlib';
import { dataPrefixes, requireKnownFormat, singleItem } from '../../aws/keys.ts';
import type { Stored } from '../../aws/state-table.ts';
import type { Services } from '../../core/services.ts';
import type { FileState } from '../../model/files/record.ts';

export interface Snapshot {
  format: number;
  /** The Parquet file in the data bucket. */
  key: string;
  /** The number of the last feed entry that it holds. */
  covers: number;
  at: number;
}

export const snapshotKey = singleItem<Snapshot>('snapshot');

export async function currentSnapshot(services: Services): Promise<Stored<Snapshot> | undefined> {
  const snapshot = await services.state.get(snapshotKey);
  if (snapshot) requireKnownFormat(snapshot.value.format, 'The search snapshot');
  return snapshot;
}

/** What the snapshot function is asked. */
export interface FoldRequest {
  /** Start from a scan of the table, which began when the feed was at `feedHead`. */
  scan?: { id: string; parts: number; feedHead: number };
}

function scanPartKey(id: string, number: number): string {
  return `${dataPrefixes.expiring}scans/${id}/${number}.json.gz`;
}

export function writeScanPart(
  services: Services,
  id: string,
  number: number,
  files: FileState[],
): Promise<void> {
  return services.data.put(scanPartKey(id, number), gzipSync(JSON.stringify(files)));
}

export async function readScanPart(services: Services, id: string, number: number): Promise<FileState[]> {
  return JSON.parse(gunzipSync(await services.data.read(scanPartKey(id, number))).toString());
}
