import { getDocumentProxy, getMeta, getResolvedPDFJS } from 'unpdf';
import { requireSize, Unreadable } from '../findings.ts';
import { limits } from '../limits.ts';
import type { Scanning } from '../ocr/recognize.ts';
import { type Cell, type Page, tidy } from '../text/layout.ts';
import type { Document } from './document.ts';
import { xmlText } from './xml.ts';

type Pdf = Awaited<ReturnType<typeof getDocumentProxy>>;

/** A scan may carry a stamp or a page number as text. */
const MIN_CHARACTERS = 40;
const QUARTER = Math.PI / 2;

async function open(bytes: Uint8Array): Promise<Pdf> {
  try {
    // PDF.js takes the buffer that it is given away from its owner.
    return await getDocumentProxy(new Uint8Array(bytes), { verbosity: 0 });
  } catch (error) {
    if ((error as Error).name === 'PasswordException')
      throw new Unreadable('encrypted', 'The PDF needs a password.');
    throw error;
  }
}

/** The quarter turn, clockwise, after which most of the text runs from left to right. */
function uprightAngle(runs: { text: string; matrix: number[] }[]): number {
  const lengths = [0, 0, 0, 0];
  for (const { text, matrix } of runs) {
    const quarters = (4 - Math.round(Math.atan2(matrix[1] ?? 0, matrix[0] ?? 1) / QUARTER)) % 4;
    lengths[quarters] = (lengths[quarters] ?? 0) + text.length;
  }
  return QUARTER * lengths.indexOf(Math.max(...lengths));
}

async function readPage(pdf: Pdf, number: number): Promise<Page> {
  const { Util } = await getResolvedPDFJS();
  const page = await pdf.getPage(number);
  const items = (await page.getTextContent()).items.flatMap((item) => ('str' in item ? [item] : []));
  const shown = page.getViewport({ scale: 1 }).transform;
  const angle = uprightAngle(
    items.map(({ str, transform }) => ({ text: str, matrix: Util.transform(shown, transform) })),
  );
  const rotation = page.rotate + 90 * Math.round(angle / QUARTER);
  const { width, height, transform } = page.getViewport({ scale: 1, rotation });
  const pieces = items.flatMap((item): Cell[] => {
    const [across = 1, slant = 0, , down = 1, left = 0, y = 0] = Util.transform(transform, item.transform);
    // Watermarks and notes along the margin would cut through the lines.
    if (Math.abs(slant) > Math.abs(across) / 4) return [];
    return [{ text: item.str, left, right: left + item.width, y, height: Math.abs(down) || 1 }];
  });
  page.cleanup();
  return { width, height, angle, pieces };
}

/** A page that has next to no text, or text in a font that does not say which letters it draws. */
function lacksText({ pieces }: Page): boolean {
  const text = pieces.map((piece) => piece.text).join('');
  const garbled = text.match(/[\p{Cc}\p{Co}\ufffd]/gu)?.length ?? 0;
  return text.length - garbled < MIN_CHARACTERS || 3 * garbled > text.length;
}

async function embeddedXml(pdf: Pdf): Promise<string[]> {
  const found: string[] = [];
  for (const [id, { filename }] of (await pdf.getAttachments()) ?? []) {
    if (!/\.xml$/i.test(filename)) continue;
    const content = await pdf.getAttachmentContent(id);
    requireSize('Its embedded XML', content?.length ?? 0, limits.unpackedBytes);
    if (content) found.push(xmlText(content));
  }
  return found;
}

async function readPages(pdf: Pdf, bytes: Uint8Array, document: Document, scanning: Scanning): Promise<void> {
  document.xml = await embeddedXml(pdf);
  if (pdf.numPages > limits.pages) {
    throw new Unreadable('too_large', `It has ${pdf.numPages} pages, and at most ${limits.pages} are read.`);
  }
  const scans: number[] = [];
  for (let index = 0; index < pdf.numPages; index++) {
    const page = await readPage(pdf, index + 1);
    document.pages.push(page);
    if (lacksText(page)) scans.push(index);
  }
  if (scans.length > 0)
    await (await import('./pdf-scans.ts')).recognizePdfPages(bytes, document, scans, scanning);
}

export async function readPdf(bytes: Uint8Array, scanning: Scanning): Promise<Document> {
  const pdf = await open(bytes);
  try {
    const { info, metadata } = await getMeta(pdf);
    const stated = (...values: unknown[]): string | undefined =>
      values.map((value) => tidy([value ?? []].flat().join(', '))).find(Boolean);
    const document: Document = {
      pages: [],
      xml: [],
      pageCount: pdf.numPages,
      title: stated(info.Title, metadata?.get('dc:title')),
      author: stated(info.Author, metadata?.get('dc:creator')),
    };
    await readPages(pdf, bytes, document, scanning).catch((error) => {
      if (!(error instanceof Unreadable)) throw error;
      document.obstacle = error.obstacle;
    });
    return document;
  } finally {
    await pdf.loadingTask.destroy();
  }
}
