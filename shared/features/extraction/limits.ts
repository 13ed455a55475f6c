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
  pixels: 40_000_000,
  textCharacters: 1_000_000,
  readingMs: 100 * SECOND,
};
