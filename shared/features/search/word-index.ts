import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { statusOf } from '../../aws/clients.ts';
import { partition, singleItem } from '../../aws/keys.ts';
import type { Services } from '../../core/services.ts';
import { documentWords } from '../../model/filter/document-words.ts';
import { MEGABYTE } from '../../util/bytes.ts';
import { chunks } from '../../util/collections.ts';
import { AGAIN, mapConcurrently, retrying } from '../../util/concurrency.ts';
import { randomId } from '../../util/ids.ts';
import { TEXTS_PREFIX } from './topology.ts';

/**
 * The words of one file. Search cannot fetch a text for each file, so these wait as state items and are then
 * packed into a few large segments. The highest version of a file wins, wherever it is found.
 */
export interface FileWords {
  id: string;
  version: number;
  /** See `documentWords`. */
  words: string;
}

/** Gzipped lines of JSON in the data bucket. Only the last one grows, by being replaced. */
export interface Segment {
  key: string;
  bytes: number;
}

export const waitingWords = partition<FileWords>('words');
export const segmentsKey = singleItem<Segment[]>('word-segments');

const FULL_SEGMENT_BYTES = 4 * MEGABYTE;
const PACKED_AT_ONCE = 500;
const SEGMENTS_AT_ONCE = 8;

/** Counting what waits would cost a query each time, so one file in so many does the packing. */
const PACK_EVERY = 40;

/** Where extraction keeps a file's text, as JSON with the property `text`. */
export function keptTextKey(file: string): string {
  return `${TEXTS_PREFIX}files/${file}`;
}

export async function indexWords(
  services: Services,
  file: { id: string; version: number },
  text: string,
): Promise<void> {
  const { id, version } = file;
  const words = documentWords(text);
  await services.state.update(waitingWords.key(id), (current) =>
    current && current.version > version ? undefined : { id, version, words },
  );
  if (Math.random() < 1 / PACK_EVERY) await packWords(services);
}

export async function writeSegment(services: Services, entries: FileWords[]): Promise<Segment> {
  const lines = Buffer.from(entries.map((entry) => JSON.stringify(entry)).join('\n'));
  const key = `${TEXTS_PREFIX}words/${randomId()}.ndjson.gz`;
  await services.data.put(key, await promisify(gzip)(lines));
  return { key, bytes: lines.length };
}

/** Nothing if another packer has replaced it meanwhile. */
async function fetchSegment(services: Services, { key }: Segment): Promise<Buffer | undefined> {
  try {
    return await services.data.read(key);
  } catch (error) {
    if (statusOf(error) === 404) return undefined;
    throw error;
  }
}

/** Moves what waits into the last segment. It is listed there before it leaves the table, so no reader misses it. */
export async function packWords(services: Services): Promise<void> {
  const listed = await services.state.get(segmentsKey);
  const waiting = await services.state.query(waitingWords, { limit: PACKED_AT_ONCE });
  if (waiting.length === 0) return;
  const segments = listed?.value ?? [];
  const open = segments.slice(-1).find(({ bytes }) => bytes < FULL_SEGMENT_BYTES);
  const packed = open && (await fetchSegment(services, open));
  if (open && !packed) return;

  const lines = packed ? (await promisify(gunzip)(packed)).toString().split('\n') : [];
  const newest = new Map<string, FileWords>();
  for (const entry of [
    ...lines.map((line): FileWords => JSON.parse(line)),
    ...waiting.map(({ value }) => value),
  ]) {
    if (entry.version >= (newest.get(entry.id)?.version ?? 0)) newest.set(entry.id, entry);
  }
  const segment = await writeSegment(services, [...newest.values()]);
  const next = [...segments.filter((other) => other !== open), segment];
  if (await services.state.putIf(segmentsKey, next, listed)) {
    await mapConcurrently(waiting, 8, (item) => services.state.delete(item.key, item));
    if (open) await services.data.delete(open.key);
  } else if (!(await services.state.get(segmentsKey))?.value.some(({ key }) => key === segment.key)) {
    await services.data.delete(segment.key);
  }
}

/** The segments that will never change. */
export async function fullSegments(services: Services): Promise<Segment[]> {
  const segments = (await services.state.get(segmentsKey))?.value ?? [];
  return segments.filter(({ bytes }, at) => at < segments.length - 1 || bytes >= FULL_SEGMENT_BYTES);
}

/** Gzipped lines of `FileWords`. A later line wins a tie. */
export type NewWords = Buffer[];

/** Hands over the segments and waiting items that are not `known`, and adds their names to that. */
export async function readNewWords(
  services: Services,
  known: Set<string>,
  take: (words: NewWords, segments: string[]) => Promise<void>,
): Promise<void> {
  await retrying('the index of words', async () => {
    // In this order, whatever is being packed meanwhile is seen at least once.
    const waiting = await services.state.query(waitingWords);
    const listed = (await services.state.get(segmentsKey))?.value ?? [];
    const lacking = listed.filter(({ key }) => !known.has(key));
    for (const segments of chunks(lacking, SEGMENTS_AT_ONCE)) {
      const fetched = await Promise.all(segments.map((segment) => fetchSegment(services, segment)));
      if (fetched.includes(undefined)) return AGAIN;
      const keys = segments.map(({ key }) => key);
      await take(fetched as NewWords, keys);
      for (const key of keys) known.add(key);
    }
    // A segment may hold older words for the same version of a file.
    const fresh = waiting.filter(({ revision }) => lacking.length > 0 || !known.has(revision));
    if (fresh.length === 0) return undefined;
    await take([await promisify(gzip)(fresh.map(({ value }) => JSON.stringify(value)).join('\n'))], []);
    for (const { revision } of fresh) known.add(revision);
    return undefined;
  });
}
