import { Unreadable } from '../findings.ts';
import type { Picture } from '../ocr/picture.ts';

const FILE_HEADER_BYTES = 14;
const [PLAIN, BIT_FIELDS] = [0, 3];

/** sharp does not read BMP, which some scanners still write. Its green stands in for the shade. */
export function decodeBmp(file: Buffer): Picture {
  const [start, width, signedHeight] = [file.readUInt32LE(10), file.readInt32LE(18), file.readInt32LE(22)];
  const bits = file.readUInt16LE(28);
  if (![PLAIN, BIT_FIELDS].includes(file.readUInt32LE(30)) || ![1, 4, 8, 24, 32].includes(bits))
    throw new Unreadable('unsupported', 'A BMP that is compressed or has 16 bits to a pixel is not read.');
  const palette = FILE_HEADER_BYTES + file.readUInt32LE(FILE_HEADER_BYTES);
  const height = Math.abs(signedHeight);
  const rowBytes = 4 * Math.ceil((width * bits) / 32);

  const data = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    const row = start + rowBytes * (signedHeight < 0 ? y : height - 1 - y);
    for (let x = 0; x < width; x++) {
      const at = row + Math.floor((x * bits) / 8);
      const colour = (file.readUInt8(at) >> (8 - bits - ((x * bits) % 8))) & (2 ** bits - 1);
      data[y * width + x] = file.readUInt8((bits > 8 ? at : palette + 4 * colour) + 1);
    }
  }
  return { data, width, height };
}
