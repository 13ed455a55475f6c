import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { imageSize } from 'image-size';
import type { Line as RecognizedLine, Worker } from 'tesseract.js';
import { lazy } from '../../../util/concurrency.ts';
import { Unreadable } from '../findings.ts';
import { limits } from '../limits.ts';
import type { Cell, Page } from '../text/layout.ts';

const RECOGNIZED_TYPES = ['jpg', 'png', 'tiff', 'webp', 'bmp', 'gif'];

/** Too small to hold a line of print. */
const MIN_SIDE = 64;

const engine = lazy(async (): Promise<Worker> => {
  const { createWorker, OEM, PSM } = (await import('tesseract.js')).default;
  const data = dirname(createRequire(import.meta.url).resolve('@tesseract.js-data/eng/package.json'));
  // Without a local path it would download its language data, and without a handler an error ends the thread.
  const worker = await createWorker('eng', OEM.LSTM_ONLY, {
    langPath: join(data, '4.0.0_best_int'),
    cacheMethod: 'none',
    errorHandler: () => undefined,
  });
  // As one block, a label stays in the same line as an amount far to its right.
  await worker.setParameters({ tessedit_pageseg_mode: PSM.SINGLE_BLOCK, debug_file: '/dev/null' });
  return worker;
});

export function requirePixels(width: number, height: number): void {
  if (width * height <= limits.pixels) return;
  const most = `${limits.pixels / 1e6} million`;
  throw new Unreadable(
    'too_large',
    `An image has ${width} × ${height} pixels, and at most ${most} are read.`,
  );
}

/** The words share their line's height, so that a slanted scan still reads in lines. */
function wordsOf({ words, baseline, bbox }: RecognizedLine): Cell[] {
  const heights = words.map((word) => word.bbox.y1 - word.bbox.y0).sort((one, other) => one - other);
  const height = 1.3 * (heights[Math.floor(heights.length / 2)] ?? bbox.y1 - bbox.y0);
  return words
    .filter(({ text }) => !/^[|_[\]—~]+$/.test(text))
    .map(({ text, bbox: box, confidence }) => ({
      text,
      left: box.x0,
      right: box.x1,
      y: baseline.y0,
      height,
      certainty: confidence / 100,
    }));
}

export async function recognize(image: Uint8Array, width: number, height: number): Promise<Page> {
  if (Math.min(width, height) < MIN_SIDE) return { width, height, pieces: [] };
  const { data } = await (await engine()).recognize(
    Buffer.from(image),
    { rotateAuto: true },
    { blocks: true },
  );
  const lines = (data.blocks ?? []).flatMap(({ paragraphs }) => paragraphs).flatMap(({ lines }) => lines);
  return { width, height, pieces: lines.flatMap(wordsOf) };
}

export async function recognizeImage(bytes: Uint8Array): Promise<Page[]> {
  const { width, height, type = '', orientation = 1 } = imageSize(bytes);
  if (!RECOGNIZED_TYPES.includes(type)) return [];
  requirePixels(width, height);
  return [await (orientation > 4 ? recognize(bytes, height, width) : recognize(bytes, width, height))];
}
