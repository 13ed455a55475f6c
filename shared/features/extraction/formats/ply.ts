import { own } from '../../../util/collections.ts';
import { Unreadable } from '../findings.ts';

interface Property {
  name: string;
  bytes: number;
  /** For a list: the size of the number that tells its length. */
  lengthBytes?: number;
}

interface Element {
  name: string;
  count: number;
  properties: Property[];
}

/** Reads the values of the body in their order. */
interface Values {
  next(bytes: number): number;
  skip(count: number, bytes: number): void;
}

const BYTES: Record<string, number> = { char: 1, short: 2, int: 4, float: 4, double: 8 };

function damaged(): Unreadable {
  return new Unreadable('broken', 'The PLY file is cut short, or does not hold what its header says.');
}

/** Types are named as `uchar` or as `uint8`. */
function bytesOf(type = ''): number {
  const bytes = Number(/\d+$/.exec(type)?.[0]) / 8 || own(BYTES, type.replace(/^u/, ''));
  if (!bytes) throw damaged();
  return bytes;
}

function elementsIn(header: string): Element[] {
  const elements: Element[] = [];
  for (const line of header.split('\n')) {
    const [keyword, first = '', second = '', third, fourth = ''] = line.trim().split(/\s+/);
    if (keyword === 'element') elements.push({ name: first, count: Number(second), properties: [] });
    if (keyword !== 'property') continue;
    const property =
      first === 'list'
        ? { name: fourth, bytes: bytesOf(third), lengthBytes: bytesOf(second) }
        : { name: second, bytes: bytesOf(first) };
    elements.at(-1)?.properties.push(property);
  }
  return elements;
}

function textValues(body: Buffer): Values {
  const words = body.toString('latin1').matchAll(/\S+/g);
  const next = (): number => {
    const word = words.next().value;
    if (!word) throw damaged();
    return Number(word[0]);
  };
  return {
    next,
    skip(count) {
      for (let left = count; left > 0; left--) next();
    },
  };
}

function binaryValues(body: Buffer, isBigEndian: boolean): Values {
  let at = 0;
  const skip = (count: number, bytes: number): void => {
    at += count * bytes;
    if (at > body.length) throw damaged();
  };
  return {
    skip,
    next(bytes) {
      skip(1, bytes);
      return isBigEndian ? body.readUIntBE(at - bytes, bytes) : body.readUIntLE(at - bytes, bytes);
    },
  };
}

/** The header counts faces, which may have any number of corners, so the body is walked. */
export function plyTriangles(content: Buffer): number {
  const marker = content.indexOf('end_header');
  if (marker === -1) throw damaged();
  const header = content.toString('latin1', 0, marker);
  const body = content.subarray(content.indexOf('\n', marker) + 1);
  const values = /format ascii/.test(header)
    ? textValues(body)
    : binaryValues(body, /big_endian/.test(header));

  let triangles = 0;
  for (const element of elementsIn(header).filter(({ properties }) => properties.length > 0)) {
    for (let index = 0; index < element.count; index++) {
      for (const { name, bytes, lengthBytes } of element.properties) {
        const length = lengthBytes ? values.next(lengthBytes) : 1;
        values.skip(length, bytes);
        if (element.name === 'face' && name.startsWith('vertex_ind')) triangles += Math.max(0, length - 2);
      }
    }
  }
  return triangles;
}
