import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { statusOf } from '../../aws/clients.ts';
import { partition, singleItem } from '../../aws/keys.ts';
import type { Services } from '../../core/services.ts';
import { foldWords } from '../../model/filter/words.ts';
import { MEGABYTE } from '../../util/bytes.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { randomId } from '../../util/ids.ts';
import { TEXTS_PREFIX } from './topology.ts';

/**
 * The words of one file. Search cannot fetch a text for each file, so these wait as state items and are then
 * packed into a few large segments. The highest version of a file wins, wherever it is found.
 */
export interface FileWords {
  id: string;
  version: number;
  /** Distinct and folded, each between spaces. */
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
const MAX_WORD_LENGTH = 64;

/** The distinct words of one file that search knows. */
const MAX_WORD_CHARACTERS = 30_000;

/** Counting what waits would cost a query each time, so one file in so many does the packing. */
const PACK_EVERY = 40;

export function wordsIn(text: string): string[] {
  const words = foldWords(text).split(' ').slice(1);
  return [...new Set(words.map((word) => word.slice(0, MAX_WORD_LENGTH).toWellFormed()))];
}

export async function indexWords(
  services: Services,
  file: { id: string; version: number },
  text: string,
): Promise<void> {
  const { id, version } = file;
  const words = ` ${wordsIn(text).join(' ')} `.slice(0, MAX_WORD_CHARACTERS).toWellFormed();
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
export async function fetchSegment(services: Services, { key }: Segment): Promise<Buffer | undefined> {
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
