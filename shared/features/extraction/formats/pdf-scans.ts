import { PDFiumLibrary, type PDFiumPage } from '@hyzyla/pdfium';
import type { Picture } from '../ocr/picture.ts';
import { MOST_PIXELS, type Scanning } from '../ocr/recognize.ts';
import type { Page } from '../text/layout.ts';
import type { Document } from './document.ts';
import { recognizePages, requirePixels } from './scans.ts';

const POINTS_PER_INCH = 72;
const DOTS_PER_INCH = 220;
const MOST_RULES = 20;

/** Scanners often state a page's size wrongly, so a small page is drawn larger. */
const LEAST_PIXELS = 2_000_000;

/** Drawing would unpack an image of any size, so its size is looked up in the file. */
function requireImagesFit(bytes: Uint8Array): void {
  const source = Buffer.from(bytes).toString('latin1');
  for (const [, width, height] of source.matchAll(/\/Width (\d+)[^>]{0,200}?\/Height (\d+)/g)) {
    requirePixels(Number(width), Number(height));
  }
}

/** A page with a few words, and perhaps a rule, has nothing more to be read. */
function mayHideText(page: PDFiumPage, read: Page | undefined): boolean {
  const letters = read?.pieces.map(({ text }) => text).join('') ?? '';
  const types = [...page.objects()].map(({ type }) => type);
  const isGarbled = types.includes('text') && (letters === '' || /[\p{Cc}\p{Co}\ufffd]{3}/u.test(letters));
  const hasOutlines = types.filter((type) => type === 'path').length > (letters === '' ? 0 : MOST_RULES);
  return isGarbled || hasOutlines || types.includes('image') || types.includes('form');
}

/** Draws whole pages, since a scan may be stored in strips or layers, and text as outlines. */
export async function recognizePdfPages(
  bytes: Uint8Array,
  document: Document,
  indexes: number[],
  scanning: Scanning,
): Promise<void> {
  requireImagesFit(bytes);
  const library = await PDFiumLibrary.init();
  try {
    const pdf = await library.loadDocument(bytes);
    const draw = (index: number): Promise<Picture> => {
      const page = pdf.getPage(index);
      const { originalWidth, originalHeight } = page.getOriginalSize();
      const area = originalWidth * originalHeight;
      const pixels = Math.min(
        MOST_PIXELS[scanning.engine],
        Math.max(LEAST_PIXELS, area * (DOTS_PER_INCH / POINTS_PER_INCH) ** 2),
      );
      return page.render({ scale: Math.sqrt(pixels / area), colorSpace: 'Gray' });
    };
    const scans = indexes.filter((index) => mayHideText(pdf.getPage(index), document.pages[index]));
    await recognizePages(document, scans, draw, scanning);
  } finally {
    library.destroy();
  }
}
