import type { ThumbnailSize } from '../../contract/thumbnails.ts';
import { MEGABYTE } from '../../util/bytes.ts';
import { SECOND } from '../../util/time.ts';

/** The longer side, in pixels. */
export const SIDES: Record<ThumbnailSize, number> = { small: 320, large: 1600 };

export const limits = {
  fileBytes: 200 * MEGABYTE,
  pixels: 160_000_000,
  /** For HEIC and PSD, whose pixels are all held at once. */
  heldPixels: 64_000_000,
  memoryBytes: 1000 * MEGABYTE,
  drawingMs: 15 * SECOND,
};
