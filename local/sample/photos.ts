import { crc32, deflateSync } from 'node:zlib';
import { DAY } from '../../shared/util/time.ts';
import { Dice } from './random.ts';

type Colour = [number, number, number];
type Tag = [id: number, value: string | number | number[]];

const [WIDTH, HEIGHT] = [480, 320];
const SKIES: Colour[] = [
  [250, 190, 140],
  [150, 195, 235],
  [205, 170, 215],
  [235, 215, 160],
];

export const SPOTS = [
  { name: 'lofoten', lat: 68.2, lng: 13.6 },
  { name: 'dolomites', lat: 46.5, lng: 11.9 },
  { name: 'tatras', lat: 49.2, lng: 20.1 },
  { name: 'hakone', lat: 35.2, lng: 139.0 },
];

/** Four ridges under a sky, as rows of pixels with PNG's filter byte before each. */
function landscape(dice: Dice): Buffer {
  const sky = dice.pick(SKIES);
  const ridges = [0, 1, 2, 3].map((depth) => ({
    base: 130 + depth * 45,
    phase: dice.between(0, 60),
    wave: dice.between(40, 90),
  }));
  const rows = Buffer.alloc(HEIGHT * (WIDTH * 3 + 1));
  for (let x = 0; x < WIDTH; x++) {
    const crests = ridges.map(
      ({ base, phase, wave }) => base + 24 * Math.sin(x / wave + phase) + 7 * Math.sin(x / 17 + phase),
    );
    for (let y = 0; y < HEIGHT; y++) {
      const depth = crests.findLastIndex((crest) => y > crest) + 1;
      const light = depth === 0 ? 0.85 + y / 1200 : 0.8 - depth * 0.15;
      rows.set(
        sky.map((channel) => channel * light),
        y * (WIDTH * 3 + 1) + 1 + x * 3,
      );
    }
  }
  return rows;
}

function words(...numbers: number[]): Buffer {
  const bytes = Buffer.alloc(numbers.length * 4);
  for (const [index, number] of numbers.entries()) bytes.writeUInt32BE(number, index * 4);
  return bytes;
}

/** A TIFF directory that begins at `offset`. Text is ASCII, a number is a long, and a list is of rationals. */
function directory(offset: number, tags: Tag[]): Buffer {
  const long: Buffer[] = [];
  let next = offset + 2 + tags.length * 12 + 4;
  const entries = tags.map(([id, value]) => {
    if (typeof value === 'number') return words(id * 0x10000 + 4, 1, value);
    const isText = typeof value === 'string';
    const bytes = isText
      ? Buffer.from(`${value}\0`)
      : words(...value.flatMap((part) => [Math.round(part * 100), 100]));
    const head = words(id * 0x10000 + (isText ? 2 : 5), isText ? bytes.length : value.length);
    if (bytes.length <= 4) return Buffer.concat([head, bytes], 12);
    long.push(bytes);
    next += bytes.length;
    return Buffer.concat([head, words(next - bytes.length)]);
  });
  return Buffer.concat([Buffer.from([0, tags.length]), ...entries, words(0), ...long]);
}

function exif(camera: string, taken: Date, { lat, lng }: { lat: number; lng: number }): Buffer {
  const [timeAt, placeAt, end] = [128, 256, 384];
  const time = taken.toISOString().slice(0, 19).replace('T', ' ').replaceAll('-', ':');
  const padded = (bytes: Buffer, length: number): Buffer => Buffer.concat([bytes], length);
  return Buffer.concat([
    words(0x4d4d002a, 8),
    padded(
      directory(8, [
        [0x0110, camera],
        [0x8769, timeAt],
        [0x8825, placeAt],
      ]),
      timeAt - 8,
    ),
    padded(
      directory(timeAt, [
        [0x9003, time],
        [0x9011, '+00:00'],
      ]),
      placeAt - timeAt,
    ),
    padded(
      directory(placeAt, [
        [1, 'N'],
        [2, [lat, 0, 0]],
        [3, 'E'],
        [4, [lng, 0, 0]],
      ]),
      end - placeAt,
    ),
  ]);
}

function chunk(type: string, data: Buffer): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([words(data.length), body, words(crc32(body))]);
}

/** A drawn landscape as a PNG, with a camera, a time and a place in its Exif data. */
export function photo(index: number, spot: { lat: number; lng: number }, today: number): Buffer {
  const dice = new Dice(`photo ${index}`);
  const taken = new Date(today - dice.between(5, 300) * DAY + dice.between(6, 19) * 3_600_000);
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', Buffer.concat([words(WIDTH, HEIGHT), Buffer.from([8, 2, 0, 0, 0])])),
    chunk('eXIf', exif(dice.pick(['Kestrel X2', 'Kestrel Mini', 'Osprey 7']), taken, spot)),
    chunk('IDAT', deflateSync(landscape(dice))),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}
