import type { ThumbnailSize } from '../../contract/thumbnails.ts';
import { MEGABYTE } from '../../util/bytes.ts';
import { SECOND } from '../../util/time.ts';

/** The longer side, in pixels. */
export const SIDES: Record<ThumbnailSize, number> = { small: 320, large: 1600 };

/** Lambda says how much memory the function has. A new account may allow no more than 512 MB. */
const FUNCTION_MB = Number(process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE ?? 2048);

export const limits = {
  fileBytes: 200 * MEGABYTE,
  pixels: 160_000_000,
  /** For HEIC and PSD, whose pixels are all held at once. */
  heldPixels: 64_000_000,
  memoryBytes: (FUNCTION_MB / 2) * MEGABYTE,
  /** How many pictures are drawn at once, and how many slow ones beside them. */
  atOnce: FUNCTION_MB < 1024 ? 1 : 3,
  slowAtOnce: FUNCTION_MB < 1024 ? 1 : 5,
  drawingMs: 15 * SECOND,
};
