import { dataPrefixes, requireKnownFormat, singleItem } from '../../aws/keys.ts';
import type { Stored } from '../../aws/state-table.ts';
import type { Services } from '../../core/services.ts';
import { DAY } from '../../util/time.ts';

/** Goes up when `wordsOf` gives other words. The first release's snapshots name none. */
export const FOLDING = 2;

/** Goes up when the ready databases change, or the SQL that reads a column from JSON does. */
export const READY_LAYOUT = 2;

/** A cold start reads this many feed entries at most, give or take a minute's worth. */
export const MAX_BACKLOG = 300;

/** How long a reader of the change feed may stay away. */
export const FEED_KEPT_MS = 7 * DAY;

/** A file in the data bucket, in compressed parts that can be fetched side by side. */
export interface PackedFile {
  key: string;
  bytes: number;
  partBytes: number;
}

/** The rows of a snapshot as a DuckDB database. */
interface TypedRows {
  files: PackedFile;
  rows: number;
  /** The `columnsIdOf` of the schema at that time. */
  columns: string;
}

/** What a search function opens as it is. It is made from the Parquet file, and holds nothing else of value. */
export interface ReadyPart extends TypedRows {
  layout: number;
  words: PackedFile;
  /** The keys of the segments whose words it has. */
  segments: string[];
  slowestStepMs?: number;
}

export interface Snapshot {
  format: number;
  /** The Parquet file in the data bucket. */
  key: string;
  /** The number of the last feed entry that it holds. */
  covers: number;
  at: number;
  folding?: number;
  ready?: ReadyPart;
}

export const snapshotKey = singleItem<Snapshot>('snapshot');

export async function currentSnapshot(services: Services): Promise<Stored<Snapshot> | undefined> {
  const snapshot = await services.state.get(snapshotKey);
  if (snapshot) requireKnownFormat(snapshot.value.format, 'The search snapshot');
  return snapshot;
}

export function readyPartOf(snapshot: Snapshot | undefined): ReadyPart | undefined {
  return snapshot?.ready?.layout === READY_LAYOUT ? snapshot.ready : undefined;
}

/** A scan of the table, which began when the feed was at `feedHead`. */
export interface ScanParts {
  id: string;
  parts: number;
  feedHead: number;
}

/** A part holds gzipped lines of JSON, each from `toRow`. */
export function scanPartKey(id: string, number: number): string {
  return `${dataPrefixes.expiring}scans/${id}/${number}.ndjson.gz`;
}

/** A snapshot that is under way. */
export interface Draft extends Pick<Snapshot, 'key' | 'covers'> {
  /** The key of the snapshot that it was made from. */
  replaces: string | undefined;
  typed?: TypedRows;
  slowestStepMs?: number;
}

export interface FoldRequest {
  /** Start from this, and not from the last snapshot. */
  scan?: ScanParts;
  /** Go on with this. */
  draft?: Draft;
}

/** With `covers` the snapshot is in use. Otherwise ask again, with the draft if there is one. */
export interface FoldAnswer {
  covers?: number;
  draft?: Draft;
}
