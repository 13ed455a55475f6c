import { Unreadable } from '../findings.ts';
import { limits } from '../limits.ts';
import type { Picture } from '../ocr/picture.ts';
import { recognize, type Scanning } from '../ocr/recognize.ts';
import type { Document } from './document.ts';

export function requirePixels(width: number, height: number): void {
  if (width * height <= limits.pixels) return;
  const most = `${limits.pixels / 1e6} million`;
  throw new Unreadable(
    'too_large',
    `An image has ${width} × ${height} pixels, and at most ${most} are read.`,
  );
}

/**
 * Replaces the pages at these indexes by what OCR reads on them, as far as the limit and the time allow.
 * The last comes second, since the totals are there.
 */
export async function recognizePages(
  document: Document,
  indexes: number[],
  draw: (index: number) => Promise<Picture>,
  scanning: Scanning,
): Promise<void> {
  const ordered = new Set([...indexes.slice(0, 1), ...indexes.slice(-1), ...indexes]);
  let done = 0;
  let slowestMs = 0;
  for (const index of ordered) {
    const started = Date.now();
    if (done === limits.ocrPages || (done > 0 && started + 2 * slowestMs > scanning.deadline)) {
      document.obstacle = {
        cause: done === limits.ocrPages ? 'too_large' : 'timeout',
        detail: `Only ${done} of its ${ordered.size} scanned pages were read.`,
      };
      return;
    }
    const page = await recognize(await draw(index), scanning);
    if (page.pieces.length > 0) document.pages[index] = page;
    slowestMs = Math.max(slowestMs, Date.now() - started);
    done++;
  }
}
