import { SECOND } from '../../util/time.ts';

export const MEGABYTE = 1024 * 1024;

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
  /** The distinct words of one file that search knows. */
  wordCharacters: 30_000,
  readingMs: 100 * SECOND,
};
