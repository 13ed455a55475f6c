import { MEGABYTE } from '../../util/bytes.ts';
import { SECOND } from '../../util/time.ts';

export const limits = {
  /** Documents and images are held in memory. */
  documentBytes: 50 * MEGABYTE,
  /** Hashes and durations are read from a stream. */
  streamedBytes: 5 * 1024 * MEGABYTE,
  /** One XML or JSON part, once unpacked. */
  unpackedBytes: 20 * MEGABYTE,
  pages: 500,
  ocrPages: 10,
  /** What is kept of a document's pages, for review and for learning. */
  keptPages: { first: 15, last: 5, pieces: 10_000 },
  /** Each is a document that has taught something. */
  lessons: 3000,
  pixels: 40_000_000,
  textCharacters: 1_000_000,
  readingMs: 100 * SECOND,
};
