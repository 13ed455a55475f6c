import { imageSize } from 'image-size';
import type { FieldOf } from '../../contract/fields.ts';
import { isPlainObject } from '../../util/collections.ts';
import { sha256 } from '../../util/ids.ts';
import { BadValue } from '../values/bad-value.ts';
import type { Entry } from '../values/value.ts';
import type { FieldType } from './field-type.ts';

/** `image` is the SHA-256 of the data URL, which is kept in the data bucket. */
type Signature = { image: string; by: string; at: string };

const MAX_BYTES = 1024 * 1024;
const MAX_SIDE = 8000;
const DATA_URL = /^data:image\/(png|jpeg);base64,/;
const EXPECTED = 'a PNG or JPEG as a data URL, like "data:image/png;base64,…"';

/** How each format begins and ends. The end shows that the image was not cut short. */
const MARKS = {
  png: { start: Buffer.from('89504e470d0a1a0a', 'hex'), end: Buffer.from('49454e44ae426082', 'hex') },
  jpeg: { start: Buffer.from('ffd8ff', 'hex'), end: Buffer.from('ffd9', 'hex') },
};

function sidesOf(bytes: Buffer, format: keyof typeof MARKS): number[] | undefined {
  const { start, end } = MARKS[format];
  if (!bytes.subarray(0, start.length).equals(start) || !bytes.includes(end)) return undefined;
  try {
    const { width, height } = imageSize(bytes);
    return [width, height];
  } catch {
    return undefined;
  }
}

function checkedImage(input: unknown): string {
  const [prefix, format] = (typeof input === 'string' && DATA_URL.exec(input)) || [];
  if (typeof input !== 'string' || prefix === undefined)
    throw new BadValue('wrong_type', `Expected ${EXPECTED}.`);
  const bytes = Buffer.from(input.slice(prefix.length), 'base64');
  if (bytes.length > MAX_BYTES) throw new BadValue('too_long', 'Use an image of at most 1 MB.');
  const sides = sidesOf(bytes, format as keyof typeof MARKS);
  if (!sides)
    throw new BadValue('invalid_image', `The data is not a whole image/${format}. Use ${EXPECTED}.`);
  if (sides.some((side) => side < 1 || side > MAX_SIDE)) {
    throw new BadValue('invalid_image', `Use an image of 1 to ${MAX_SIDE} pixels a side.`);
  }
  return `${prefix}${bytes.toString('base64')}`;
}

/** A signature that was read and is sent back stands for itself. No other can be named, so none is forged. */
function findEchoed(input: Record<string, unknown>, existing: Entry[]): Signature | undefined {
  const image = input.image ?? String(input.url).split('/').at(-1);
  return (existing as Signature[]).find(
    (signature) => signature.image === image && signature.by === input.by && signature.at === input.at,
  );
}

export const signatureType: FieldType<FieldOf<'signature'>, Signature> = {
  parse(input, _field, { by, at, images, existing }) {
    const echoed = isPlainObject(input) && findEchoed(input, existing);
    if (echoed) return echoed;
    const dataUrl = checkedImage(input);
    const image = sha256(JSON.stringify(dataUrl));
    images.set(image, dataUrl);
    return { image, by: by ?? 'system', at };
  },
  present: ({ image, by, at }, _field, url) => ({ url: `${url}/v1/signatures/${image}`, by, at }),
  jsonSchema: () => ({
    type: 'object',
    properties: {
      url: { type: 'string', format: 'uri' },
      by: { type: 'string' },
      at: { type: 'string', format: 'date-time' },
    },
  }),
};
