import { promisify } from 'node:util';
import { deflateRaw, inflateRawSync } from 'node:zlib';
import { dataPrefixes, partition } from '../../aws/keys.ts';
import type { Change, FileRecord, FileState } from '../../model/files/record.ts';
import { batches, jsonBytes } from '../../util/collections.ts';
import { AGAIN, mapConcurrently, retrying } from '../../util/concurrency.ts';
import { randomId } from '../../util/ids.ts';
import { sortable } from '../../util/text.ts';
import type { Services } from '../services.ts';

/** A version of a file, with the change that produced it. */
export type FeedChange = FileState & { change: Change };

/** Entries are numbered 1, 2, 3… without gaps, so one query tells a reader all that it lacks. */
interface StoredEntry {
  at: number;
  /** Deflated JSON in base64, or else the key of the same bytes in the data bucket. */
  body?: string;
  key?: string;
  /** Search was rebuilt, and a reader should load the snapshot anew. */
  reload?: true;
}

export interface FeedEntry {
  number: number;
  changes: FeedChange[];
  reload: boolean;
}

const feed = partition<StoredEntry>('feed');

/** One partition takes only 1,000 KB a second, so anything larger goes to S3. */
const MAX_INLINE_BYTES = 3900;
const ENTRY_LIMITS = { count: 1000, bytes: 16 * 1024 * 1024 };

/** The reader is further behind than the feed reaches. */
export class FeedGap extends Error {
  override name = 'FeedGap';
}

export async function feedHead(services: Services): Promise<number> {
  const [newest] = await services.state.query(feed, { descending: true, limit: 1 });
  return newest ? Number(newest.key.sk) : 0;
}

/** The number after which the entries that are still kept begin. */
export async function feedStart(services: Services): Promise<number> {
  const [oldest] = await services.state.query(feed, { limit: 1 });
  return oldest ? Number(oldest.key.sk) - 1 : 0;
}

async function append(services: Services, entry: Omit<StoredEntry, 'at'>): Promise<void> {
  await retrying('the change feed', async () => {
    const key = feed.key(sortable((await feedHead(services)) + 1));
    return (await services.state.putIf(key, { at: Date.now(), ...entry }, undefined)) ?? AGAIN;
  });
}

export async function appendChanges(services: Services, records: FileRecord[]): Promise<void> {
  const changes = records.map(({ operations: _operations, ...change }) => change);
  for (const batch of batches(changes, ENTRY_LIMITS, jsonBytes)) {
    const bytes = await promisify(deflateRaw)(JSON.stringify(batch));
    const body = bytes.toString('base64');
    const key = `${dataPrefixes.feed}${randomId()}`;
    if (body.length > MAX_INLINE_BYTES) await services.data.put(key, bytes);
    await append(services, body.length > MAX_INLINE_BYTES ? { key } : { body });
  }
}

export function appendReload(services: Services): Promise<void> {
  return append(services, { reload: true });
}

/** Up to `limit` entries after the given number. Throws `FeedGap` if the next one has expired. */
export async function readFeed(services: Services, after: number, limit: number): Promise<FeedEntry[]> {
  const stored = await services.state.query(feed, { after: sortable(after), limit });
  if (stored.some(({ key }, index) => Number(key.sk) !== after + index + 1)) throw new FeedGap();
  return mapConcurrently(stored, 8, async ({ key, value }) => {
    const bytes = value.key ? await services.data.read(value.key) : Buffer.from(value.body ?? '', 'base64');
    const changes = bytes.length > 0 ? JSON.parse(inflateRawSync(bytes).toString()) : [];
    return { number: Number(key.sk), changes, reload: value.reload ?? false };
  });
}

/** Deletes entries before number `covered` that were written before `olderThan`. So the newest always stays. */
export async function trimFeed(
  services: Services,
  covered: number,
  olderThan: number,
  deadline: number,
): Promise<void> {
  while (Date.now() < deadline) {
    const oldest = await services.state.query(feed, { before: sortable(covered), limit: 200 });
    const kept = oldest.findIndex(({ value }) => value.at >= olderThan);
    const expired = kept === -1 ? oldest : oldest.slice(0, kept);
    if (expired.length === 0) return;
    await services.state.deleteMany(expired.map(({ key }) => key));
    await mapConcurrently(
      expired.flatMap(({ value }) => value.key ?? []),
      8,
      (key) => services.data.delete(key),
    );
  }
}
