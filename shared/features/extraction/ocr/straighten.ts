import { findStrips, SEARCHED_PIXELS } from './find-strips.ts';
import { edit, type Picture, type Strip, toPicture, turned } from './picture.ts';
import { readStrip } from './read-strip.ts';

/** A picture whose lines run level, with its lines. `angle` is how far it was turned clockwise. */
export interface Straightened {
  picture: Picture;
  strips: Strip[];
  angle: number;
}

const QUARTER = Math.PI / 2;

/** Lines that slant less than this are found as well as level ones. */
const SLIGHT = (2 * Math.PI) / 180;
const SAMPLES = 4;

function isLong({ length, height }: Strip): boolean {
  return length > 4 * height;
}

/** The direction of most of the text, up to a half turn. */
function mainDirection(strips: Strip[]): number {
  const long = strips.filter(isLong);
  const lengthOf = (some: Strip[]): number => some.reduce((sum, { length }) => sum + length, 0);
  const steep = long.filter(({ angle }) => Math.abs(angle) > QUARTER / 2);
  const isSideways = 2 * lengthOf(steep) > lengthOf(long);
  const angles = (isSideways ? steep : long.filter((strip) => !steep.includes(strip)))
    .sort((one, other) => other.length - one.length)
    .slice(0, 25)
    .map(({ angle }) => (isSideways && angle < 0 ? angle + Math.PI : angle))
    .sort((one, other) => one - other);
  return angles[Math.floor(angles.length / 2)] ?? 0;
}

/** Reads the middle of a few lines both ways round. */
async function isUpsideDown(picture: Picture, strips: Strip[], direction: number): Promise<boolean> {
  const samples = strips
    .filter((strip) => isLong(strip) && Math.abs(Math.sin(strip.angle - direction)) < 0.2)
    .sort((one, other) => other.length - one.length)
    .slice(0, SAMPLES);
  const sureLetters = async (angle: number): Promise<number> => {
    let count = 0;
    for (const strip of samples) {
      const letters = await readStrip(picture, {
        ...strip,
        angle,
        length: Math.min(strip.length, 6 * strip.height),
      });
      count += letters.filter(({ text, certainty }) => certainty > 0.9 && /\w/.test(text)).length;
    }
    return count;
  };
  return (await sureLetters(direction + Math.PI)) > 1.2 * (await sureLetters(direction));
}

/** Where a strip comes to lie when its picture is turned about the centre. */
function moved(strip: Strip, from: Picture, to: Picture, angle: number): Strip {
  const [x, y] = [strip.x - from.width / 2, strip.y - from.height / 2];
  return {
    ...strip,
    x: to.width / 2 + x * Math.cos(angle) - y * Math.sin(angle),
    y: to.height / 2 + x * Math.sin(angle) + y * Math.cos(angle),
    angle: isLong(strip) ? strip.angle + angle : 0,
  };
}

/** The part of the picture that has text, such as a receipt on a scanner's glass. */
function areaOf(
  strips: Strip[],
  { width, height }: Picture,
): Record<'left' | 'top' | 'width' | 'height', number> {
  const margin = 0.03 * Math.max(width, height);
  const left = Math.max(0, Math.floor(Math.min(...strips.map(({ x, length }) => x - length / 2)) - margin));
  const top = Math.max(0, Math.floor(Math.min(...strips.map((strip) => strip.y - strip.height)) - margin));
  const right = Math.min(
    width,
    Math.ceil(Math.max(...strips.map(({ x, length }) => x + length / 2)) + margin),
  );
  const bottom = Math.min(
    height,
    Math.ceil(Math.max(...strips.map((strip) => strip.y + strip.height)) + margin),
  );
  return { left, top, width: right - left, height: bottom - top };
}

/** Turns, straightens and crops. The lines are searched a second time only if that gives a better view of them. */
export async function straighten(original: Picture): Promise<Straightened> {
  const found = await findStrips(original);
  if (found.length === 0) return { picture: original, strips: [], angle: 0 };
  const direction = mainDirection(found);
  const angle = -direction - ((await isUpsideDown(original, found, direction)) ? Math.PI : 0);
  const picture = Math.abs(angle) < SLIGHT / 20 ? original : await turned(original, angle);
  const strips = found.map((strip) => moved(strip, original, picture, angle));

  const area = areaOf(strips, picture);
  const pixels = picture.width * picture.height;
  const isSmallPart = pixels > 2 * SEARCHED_PIXELS && area.width * area.height < 0.4 * pixels;
  if (Math.abs(angle) < SLIGHT && !isSmallPart) return { picture, strips, angle };
  const closer = await findStrips(await toPicture(edit(picture).extract(area)));
  const placed = closer.map((strip) => ({ ...strip, x: strip.x + area.left, y: strip.y + area.top }));
  return { picture, strips: placed, angle };
}
