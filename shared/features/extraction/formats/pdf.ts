import { type ExtractedImage, extractImages, getDocumentProxy, getMeta, getResolvedPDFJS } from 'unpdf';
import { requireSize, Unreadable } from '../findings.ts';
import { limits } from '../limits.ts';
import { type Cell, type Page, tidy } from '../text/layout.ts';
import type { Document } from './document.ts';
import { recognize, requirePixels } from './ocr.ts';
import { xmlText } from './xml.ts';

type Pdf = Awaited<ReturnType<typeof getDocumentProxy>>;

/** A scan may carry a stamp or a page number as text. */
const MIN_CHARACTERS = 40;

async function open(bytes: Uint8Array): Promise<Pdf> {
  try {
    // PDF.js takes the buffer that it is given away from its owner.
    return await getDocumentProxy(new Uint8Array(bytes), { verbosity: 0, maxImageSize: limits.pixels });
  } catch (error) {
    if ((error as Error).name === 'PasswordException')
      throw new Unreadable('encrypted', 'The PDF needs a password.');
    throw error;
  }
}

async function readPage(pdf: Pdf, number: number): Promise<Page> {
  const { Util } = await getResolvedPDFJS();
  const page = await pdf.getPage(number);
  const { width, height, transform } = page.getViewport({ scale: 1 });
  const pieces = (await page.getTextContent()).items.flatMap((item): Cell[] => {
    if (!('str' in item)) return [];
    const [across = 1, slant = 0, , down = 1, left = 0, y = 0] = Util.transform(transform, item.transform);
    // Watermarks and notes along the margin would cut through the lines.
    if (Math.abs(slant) > Math.abs(across) / 4) return [];
    return [{ text: item.str, left, right: left + item.width, y, height: Math.abs(down) || 1 }];
  });
  page.cleanup();
  return { width, height, pieces };
}

/** An image in shades of grey, as a PGM file, turned by quarters as its page is. */
function toGreyMap(
  { data, width, height }: ExtractedImage,
  turns: number,
): { bytes: Buffer; size: [number, number] } {
  const size: [number, number] = turns % 2 === 0 ? [width, height] : [height, width];
  const grey = Buffer.alloc(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const from = y * width + x;
      const turned = turns % 2 === 0 ? from : x * height + (height - 1 - y);
      const isClear = (data[4 * from + 3] ?? 0) < 128;
      grey[turns < 2 ? turned : grey.length - 1 - turned] = isClear ? 255 : (data[4 * from + 1] ?? 0);
    }
  }
  return { bytes: Buffer.concat([Buffer.from(`P5\n${size.join(' ')}\n255\n`), grey]), size };
}

/** Recognizes the image that covers most of a page, which for a scan is the page. */
async function recognizePage(pdf: Pdf, number: number): Promise<Page | undefined> {
  const areaOf = ({ bounds }: ExtractedImage): number => bounds.width * bounds.height;
  const [image] = (await extractImages(pdf, number)).sort((one, other) => areaOf(other) - areaOf(one));
  if (!image) return undefined;
  const { bytes, size } = toGreyMap(image, (await pdf.getPage(number)).rotate / 90);
  return recognize(bytes, ...size);
}

/** PDF.js leaves out an image that is too large without a word, so its size is looked up in the file. */
function requireImagesFit(bytes: Uint8Array): void {
  const source = Buffer.from(bytes).toString('latin1');
  for (const [, width, height] of source.matchAll(/\/Width (\d+)[^>]{0,200}?\/Height (\d+)/g)) {
    requirePixels(Number(width), Number(height));
  }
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

async function readPages(pdf: Pdf, bytes: Uint8Array, document: Document): Promise<void> {
  document.xml = await embeddedXml(pdf);
  if (pdf.numPages > limits.pages) {
    throw new Unreadable('too_large', `It has ${pdf.numPages} pages, and at most ${limits.pages} are read.`);
  }
  let scans = 0;
  for (let number = 1; number <= pdf.numPages; number++) {
    const page = await readPage(pdf, number);
    const isBare = page.pieces.reduce((count, { text }) => count + text.length, 0) < MIN_CHARACTERS;
    if (isBare && scans === 0) requireImagesFit(bytes);
    if (isBare && scans === limits.ocrPages) {
      document.obstacle = { cause: 'too_large', detail: `Only its first ${scans} scanned pages were read.` };
    }
    const scan = isBare && scans < limits.ocrPages ? await recognizePage(pdf, number) : undefined;
    if (scan) scans++;
    document.pages.push(scan?.pieces.length ? scan : page);
  }
}

export async function readPdf(bytes: Uint8Array): Promise<Document> {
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
    await readPages(pdf, bytes, document).catch((error) => {
      if (!(error instanceof Unreadable)) throw error;
      document.obstacle = error.obstacle;
    });
    return document;
  } finally {
    await pdf.loadingTask.destroy();
  }
}
