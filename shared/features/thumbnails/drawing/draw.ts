import { open, readFile } from 'node:fs/promises';
import sharp, { type Sharp } from 'sharp';
import { limits } from '../limits.ts';
import { readPsd } from './psd.ts';
import { requireHeld, tiffOf } from './raster.ts';

export interface Task {
  /** The original, in the temporary folder. */
  path: string;
  side: number;
}

export type Drawing = { image: Uint8Array } | { obstacle: string; mayPass: boolean };

const HEAD_BYTES = 4096;
const POINTS_PER_INCH = 72;

sharp.cache(false);
sharp.concurrency(1);

// Cameras write harmless oddities that a decoder warns of. A file that is cut short is an error.
const READING = { limitInputPixels: limits.pixels, failOn: 'error', autoOrient: true } as const;

async function headOf(path: string): Promise<string> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES)).finally(() => file.close());
  return buffer.toString('latin1', 0, bytesRead);
}

async function openPdf({ path, side }: Task): Promise<Sharp> {
  const { PDFiumLibrary } = await import('@hyzyla/pdfium');
  const library = await PDFiumLibrary.init();
  try {
    const page = (await library.loadDocument(await readFile(path))).getPage(0);
    const { originalWidth, originalHeight } = page.getOriginalSize();
    // Small print is easier to make out when it is drawn larger and then reduced.
    const scale = Math.max(side, 960) / Math.max(originalWidth, originalHeight);
    const { data, width, height } = await page.render({ scale, renderFormFields: true });
    return sharp(Buffer.from(data), { raw: { width, height, channels: 4 } }).flatten({ background: 'white' });
  } finally {
    library.destroy();
  }
}

/** The binary of sharp reads a HEIC's header, and has no decoder for its pixels. */
async function openHeic({ path }: Task): Promise<Sharp> {
  const { default: decode } = await import('heic-decode');
  const buffer = await readFile(path);
  const images = await decode.all({ buffer });
  try {
    const header = await sharp(buffer, { unlimited: true })
      .metadata()
      .catch(() => undefined);
    const image = images[header?.pagePrimary ?? 0];
    if (!image) throw new Error('The file holds no image.');
    requireHeld(image);
    const { width, height, data } = await image.decode();
    return sharp(tiffOf({ width, height, data, colours: 'rgb', hasAlpha: true, icc: header?.icc }), READING);
  } finally {
    images.dispose();
  }
}

/** From memory, where it has no folder from which to load other files. It is drawn at the size that is wanted. */
async function openSvg({ path, side }: Task): Promise<Sharp> {
  const source = await readFile(path);
  const { width, height, format } = await sharp(source, { limitInputPixels: false }).metadata();
  if (format !== 'svg') throw new Error('The file is not an image.');
  const density = Math.min(100_000, Math.max(1, (POINTS_PER_INCH * side) / Math.max(width, height)));
  return sharp(source, { ...READING, density });
}

/** The bytes decide what a file is, since names often lie. */
async function openImage(task: Task): Promise<Sharp> {
  const head = await headOf(task.path);
  if (head.startsWith('8BPS')) return sharp(tiffOf(readPsd(await readFile(task.path))), READING);
  if (head.startsWith('ftyp', 4)) {
    const isAvif = /avi[fs]/.test(head.slice(8, 48));
    return isAvif ? sharp(task.path, READING) : openHeic(task);
  }
  const isBitmap = ['\xff\xd8', '\x89PNG', 'GIF8', 'RIFF', 'II', 'MM'].some((mark) => head.startsWith(mark));
  if (isBitmap) return sharp(task.path, READING);
  return head.slice(0, 1024).includes('%PDF-') ? openPdf(task) : openSvg(task);
}

/** A WebP that is upright and in sRGB. Of the original's metadata, sharp writes none. */
export async function draw(task: Task): Promise<Uint8Array> {
  const image = await openImage(task);
  return image
    .resize(task.side, task.side, { fit: 'inside', withoutEnlargement: true })
    .toColourspace('srgb')
    .webp({ quality: 82, effort: 2 })
    .toBuffer();
}
