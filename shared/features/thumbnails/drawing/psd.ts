import { CHANNELS, type Raster, requireHeld } from './raster.ts';

const COLOURS: Record<number, Raster['colours']> = {
  0: 'grey',
  1: 'grey',
  2: 'rgb',
  3: 'rgb',
  4: 'cmyk',
  8: 'grey',
  9: 'grey',
};
const [BITMAP, INDEXED] = [0, 2];
const HEADER_BYTES = 26;
const ICC_RESOURCE = 1039;

interface Layout {
  width: number;
  height: number;
  depth: number;
  channels: number;
  /** The large format, PSB, has longer lengths. */
  isLarge: boolean;
}

function profileIn(resources: Buffer): Buffer | undefined {
  const even = (length: number): number => length + (length % 2);
  for (let at = 0; at + 12 <= resources.length; ) {
    const lengthAt = at + 6 + even(1 + resources.readUInt8(at + 6));
    const [start, length] = [lengthAt + 4, resources.readUInt32BE(lengthAt)];
    if (resources.readUInt16BE(at + 4) === ICC_RESOURCE) return resources.subarray(start, start + length);
    at = start + even(length);
  }
  return undefined;
}

/** PackBits: a count, and then either that many bytes or one byte to repeat. */
function unpack(packed: Buffer, row: Buffer): Buffer {
  for (let from = 0, to = 0; from < packed.length && to < row.length; ) {
    const count = packed.readInt8(from++);
    if (count >= 0) {
      to += packed.copy(row, to, from, from + count + 1);
      from += count + 1;
    } else if (count !== -128) {
      const end = Math.min(row.length, to + 1 - count);
      row.fill(packed.readUInt8(from++), to, end);
      to = end;
    }
  }
  return row;
}

/** The rows of the first channel, then those of the second, and so on. */
function* rowsIn(
  section: Buffer,
  { width, height, depth, channels, isLarge }: Layout,
): Generator<Buffer, never> {
  const compression = section.readUInt16BE(0);
  if (compression > 1) throw new Error('The image is compressed in a way that is not read.');
  const row = Buffer.alloc(Math.ceil((width * depth) / 8));
  const countBytes = compression === 0 ? 0 : isLarge ? 4 : 2;
  let at = 2 + channels * height * countBytes;
  for (let index = 0; ; index++) {
    const length = countBytes ? section.readUIntBE(2 + index * countBytes, countBytes) : row.length;
    if (at + length > section.length) throw new Error('The file is cut short.');
    const bytes = section.subarray(at, at + length);
    yield countBytes ? unpack(bytes, row) : bytes;
    at += length;
  }
}

function sampleAt(row: Buffer, column: number, depth: number): number {
  if (depth === 1) return ((row[column >> 3] ?? 0) >> (7 - (column % 8))) & 1 ? 0 : 255;
  // Samples of 32 bits are linear light.
  if (depth === 32) return 255 * Math.max(0, row.readFloatBE(column * 4)) ** (1 / 2.2);
  return row[(column * depth) / 8] ?? 0;
}

/** The flattened picture that Photoshop saves after the layers. What is transparent is white in it. */
export function readPsd(file: Buffer): Raster {
  const layout: Layout = {
    isLarge: file.readUInt16BE(4) === 2,
    channels: file.readUInt16BE(12),
    height: file.readUInt32BE(14),
    width: file.readUInt32BE(18),
    depth: file.readUInt16BE(22),
  };
  const { width, height, depth, isLarge } = layout;
  const mode = file.readUInt16BE(24);
  const colours = COLOURS[mode];
  if (!colours || (depth === 1) !== (mode === BITMAP)) throw new Error(`Colour mode ${mode} is not read.`);
  requireHeld(layout);

  let at = HEADER_BYTES;
  const nextSection = (lengthBytes: number): Buffer => {
    const start = at + lengthBytes;
    at = start + (lengthBytes === 8 ? Number(file.readBigUInt64BE(at)) : file.readUInt32BE(at));
    return file.subarray(start, at);
  };
  const palette = nextSection(4);
  const resources = nextSection(4);
  nextSection(isLarge ? 8 : 4);

  const rows = rowsIn(file.subarray(at), layout);
  const channels = CHANNELS[colours];
  const data = new Uint8ClampedArray(width * height * channels);
  for (let channel = 0; channel < (mode === INDEXED ? 1 : channels); channel++) {
    for (let top = 0; top < height; top++) {
      const row = rows.next().value;
      for (let left = 0; left < width; left++) {
        const [sample, pixel] = [sampleAt(row, left, depth), (top * width + left) * channels];
        if (mode === INDEXED)
          data.set(
            [0, 256, 512].map((start) => palette[start + sample] ?? 0),
            pixel,
          );
        // Photoshop stores how much paper shows, and TIFF how much ink.
        else data[pixel + channel] = colours === 'cmyk' ? 255 - sample : sample;
      }
    }
  }
  return {
    width,
    height,
    colours,
    hasAlpha: false,
    data,
    icc: depth === 32 ? undefined : profileIn(resources),
  };
}
