import { limits } from '../limits.ts';

/** Pixels of one byte for each channel, row by row. */
export interface Raster {
  width: number;
  height: number;
  colours: 'grey' | 'rgb' | 'cmyk';
  hasAlpha: boolean;
  data: Uint8Array | Uint8ClampedArray;
  icc: Uint8Array | undefined;
}

export const CHANNELS = { grey: 1, rgb: 3, cmyk: 4 };

export function requireHeld({ width, height }: { width: number; height: number }): void {
  if (width * height > limits.heldPixels) throw new Error(`${width} by ${height} pixels are too many.`);
}

const PHOTOMETRIC = { grey: 1, rgb: 2, cmyk: 5 };
const [SHORT, LONG, BYTES] = [3, 4, 7];
const HEADER_BYTES = 256;
const ENTRY_BYTES = 12;
const UNASSOCIATED_ALPHA = 2;

type Entry = [tag: number, type: number, count: number, value: number];

/** An uncompressed TIFF around the pixels. It is the only way to hand sharp a colour profile with them. */
export function tiffOf({ width, height, colours, hasAlpha, data, icc }: Raster): Buffer {
  const entries: Entry[] = [
    [256, LONG, 1, width],
    [257, LONG, 1, height],
    [258, SHORT, 1, 8], // Bits per sample
    [262, SHORT, 1, PHOTOMETRIC[colours]],
    [273, LONG, 1, HEADER_BYTES], // Where the pixels begin
    [277, SHORT, 1, CHANNELS[colours] + Number(hasAlpha)],
    [278, LONG, 1, height], // Rows per strip
    [279, LONG, 1, data.length],
  ];
  if (hasAlpha) entries.push([338, SHORT, 1, UNASSOCIATED_ALPHA]);
  if (icc) entries.push([34675, BYTES, icc.length, HEADER_BYTES + data.length]);

  const header = Buffer.alloc(HEADER_BYTES);
  header.write('II*\0\x08\0\0\0', 'latin1');
  header.writeUInt16LE(entries.length, 8);
  for (const [index, [tag, type, count, value]] of entries.entries()) {
    const at = 10 + index * ENTRY_BYTES;
    header.writeUInt16LE(tag, at);
    header.writeUInt16LE(type, at + 2);
    header.writeUInt32LE(count, at + 4);
    header.writeUInt32LE(value, at + 8);
  }
  const pixels = new Uint8Array(data.buffer, data.byteOffset, data.length);
  return Buffer.concat(icc ? [header, pixels, icc] : [header, pixels]);
}
