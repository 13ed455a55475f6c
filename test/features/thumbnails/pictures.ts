import { readFileSync } from 'node:fs';
import { PDFDocument, rgb } from 'pdf-lib';
import sharp from 'sharp';

export const [RED, BLUE] = [
  [200, 40, 30],
  [50, 100, 160],
];

/** Red on the left and blue on the right, so that a turn or a wrong colour shows. */
export function halves(width = 800, height = 400) {
  const row = Buffer.from(Array.from({ length: width }, (_, left) => (left < width / 2 ? RED : BLUE)).flat());
  return sharp(Buffer.alloc(row.length * height, row), { raw: { width, height, channels: 3 } });
}

/** `halves` in Display P3, as a phone saves it. Made with libheif's heif-enc. */
export const heic = () => readFileSync(new URL('halves.heic', import.meta.url));

export function svg(size = 'width="16" height="8"') {
  const shapes = `<rect width="1" height="1" fill="rgb(${RED})"/><rect x="1" width="1" height="1" fill="rgb(${BLUE})"/>`;
  return `<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 2 1">${shapes}</svg>`;
}

export async function pdf() {
  const document = await PDFDocument.create();
  const page = document.addPage([800, 400]);
  for (const [index, colour] of [RED, BLUE].entries()) {
    const color = rgb(...colour.map((part) => part / 255));
    page.drawRectangle({ x: index * 400, y: 0, width: 400, height: 400, color });
  }
  document.addPage([100, 900]);
  return Buffer.from(await document.save());
}

function number(value, bytes) {
  return Buffer.from(value.toString(16).padStart(bytes * 2, '0'), 'hex');
}

/** `halves` of 200 by 100 pixels as Photoshop's flattened picture. */
export async function psd({ space = 'srgb', depth = 8, packed = true, large = false } = {}) {
  const original = halves(200, 100).withIccProfile(space);
  const tiff = await (space === 'cmyk' ? original.toColourspace('cmyk') : original)
    .tiff({ compression: 'none' })
    .toBuffer();
  const { icc, channels } = await sharp(tiff).metadata();
  const pixels = tiff.subarray(8, 8 + 200 * channels);
  const rows = Array.from({ length: channels }, (_, channel) => {
    const stored = (left) => pixels[left * channels + channel];
    const [first, second] = [0, 199].map((left) => (space === 'cmyk' ? 255 - stored(left) : stored(left)));
    const half = (100 * depth) / 8;
    const row = packed
      ? [157, first, 157, second]
      : [...Array(half).fill(first), ...Array(half).fill(second)];
    return Array(100).fill(Buffer.from(row));
  }).flat();
  const profile = [Buffer.from('8BIM'), number(1039, 2), number(0, 2), number(icc.length, 4), icc];
  return Buffer.concat([
    Buffer.from('8BPS'),
    number(large ? 2 : 1, 2),
    number(0, 6),
    number(channels, 2),
    number(100, 4),
    number(200, 4),
    number(depth, 2),
    number(space === 'cmyk' ? 4 : 3, 2),
    number(0, 4),
    number(12 + icc.length, 4),
    ...profile,
    number(0, large ? 8 : 4),
    number(Number(packed), 2),
    ...(packed ? rows.map((row) => number(row.length, large ? 4 : 2)) : []),
    ...rows,
  ]);
}

/** The size of a thumbnail, what metadata it has, and its colours near two opposite corners. */
export async function lookAt(url) {
  const bytes = Buffer.from(await (await fetch(url)).arrayBuffer());
  const { format, exif, icc, xmp, orientation } = await sharp(bytes).metadata();
  const { data, info } = await sharp(bytes).removeAlpha().raw().toBuffer({ resolveWithObject: true });
  const at = (share) => {
    const start = (Math.floor(info.height * share) * info.width + Math.floor(info.width * share)) * 3;
    return [...data.subarray(start, start + 3)];
  };
  const metadata = [exif, icc, xmp, orientation].filter(Boolean);
  return { format, size: [info.width, info.height], metadata, first: at(0.2), last: at(0.8) };
}
