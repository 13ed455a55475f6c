import { imageSize } from 'image-size';
import sharp, { type Sharp } from 'sharp';
import { Unreadable } from '../findings.ts';
import { limits } from '../limits.ts';
import { type Picture, toPicture } from '../ocr/picture.ts';
import { MOST_PIXELS, type Scanning } from '../ocr/recognize.ts';
import { decodeBmp } from './bmp.ts';
import type { Document } from './document.ts';
import { recognizePages, requirePixels } from './scans.ts';

/** The binary of sharp has no decoder for what iPhones write. */
async function openHeic(buffer: Uint8Array): Promise<Sharp> {
  const images = await (await import('heic-decode')).default.all({ buffer });
  try {
    const [image] = images;
    if (!image) throw new Unreadable('broken', 'The file holds no image.');
    requirePixels(image.width, image.height);
    const { data, width, height } = await image.decode();
    return sharp(data, { raw: { width, height, channels: 4 } });
  } finally {
    images.dispose();
  }
}

async function open(bytes: Uint8Array, type: string, page: number): Promise<Sharp> {
  if (type === 'bmp') {
    const { data, width, height } = decodeBmp(Buffer.from(bytes));
    return sharp(data, { raw: { width, height, channels: 1 } });
  }
  if (/^(?:hei[cfx]|hev[cx]|m[is]f1)$/.test(type)) {
    return openHeic(bytes);
  }
  return sharp(bytes, { page, autoOrient: true, failOn: 'error', limitInputPixels: limits.pixels });
}

async function draw(image: Sharp, { engine }: Scanning): Promise<Picture> {
  const { width, height } = (await image.metadata()).autoOrient;
  const scale = Math.min(1, Math.sqrt(MOST_PIXELS[engine] / (width * height)));
  return toPicture(image.resize(Math.ceil(width * scale)));
}

/** A TIFF may have several pages, as a fax does. */
export async function readImage(bytes: Uint8Array, scanning: Scanning): Promise<Document> {
  const { width, height, type = '' } = imageSize(bytes);
  if (!/^(?:jpg|png|gif|webp|tiff|bmp|avif|hei[cfx]|hev[cx]|m[is]f1)$/.test(type))
    throw new Unreadable('unsupported', `Images in the format ${type} are not read.`);
  requirePixels(width, height);
  const count = type === 'tiff' ? Math.min(limits.pages, (await sharp(bytes).metadata()).pages ?? 1) : 1;
  const document: Document = {
    pages: Array.from({ length: count }, () => ({ width, height, pieces: [] })),
    xml: [],
  };
  await recognizePages(
    document,
    [...document.pages.keys()],
    async (page) => draw(await open(bytes, type, page), scanning),
    scanning,
  );
  return document;
}
