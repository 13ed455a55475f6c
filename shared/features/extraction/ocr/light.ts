// Reading with Tesseract alone, which takes a third of the memory and time, and misses more.
import type { Line } from 'tesseract.js';
import { languageOf } from '../text/language.ts';
import type { Cell, Page } from '../text/layout.ts';
import { edit, type Picture, toPicture, turned } from './picture.ts';
import { uprightPage } from './scanned-page.ts';
import { linesOfPicture } from './tesseract.ts';

const DEGREE = Math.PI / 180;
const MOST_SKEW = 8;
const SIDE = 800;
const EDGE = 40;

/** The places where the shade changes sharply both ways, as it does in print and not along a rule. */
function inkIn({ data, width, height }: Picture): [x: number, y: number][] {
  const points: [number, number][] = [];
  for (let y = 1; y < height; y++) {
    for (let x = 1; x < width; x++) {
      const stepTo = (offset: number): number =>
        Math.abs((data[y * width + x] ?? 0) - (data[y * width + x - offset] ?? 0));
      if (stepTo(1) > EDGE / 2 && stepTo(width) > EDGE / 2 && stepTo(1) + stepTo(width) > 1.5 * EDGE)
        points.push([x, y]);
    }
  }
  return points;
}

/** The turn after which the ink lies in the sharpest rows, up to a half turn. */
async function levellingAngle(picture: Picture): Promise<number> {
  const ink = inkIn(await toPicture(edit(picture).resize(SIDE, SIDE, { fit: 'inside' })));
  const sharpness = (angle: number): number => {
    const rows = new Float64Array(4 * SIDE);
    for (const [x, y] of ink) {
      const row = Math.round(x * Math.sin(angle) + y * Math.cos(angle)) + 2 * SIDE;
      rows[row] = (rows[row] ?? 0) + 1;
    }
    return rows.reduce((sum, count, row) => sum + (count - (rows[row - 3] ?? 0)) ** 2, 0);
  };
  const skews = Array.from({ length: 8 * MOST_SKEW + 1 }, (_, step) => step / 4 - MOST_SKEW);
  const tried = [0, ...skews, ...skews.map((skew) => skew + 90)].map((degrees) => ({
    angle: degrees * DEGREE,
    sharpness: sharpness(degrees * DEGREE),
  }));
  return tried.reduce((one, other) => (other.sharpness > one.sharpness ? other : one)).angle;
}

/** The words share their line's height, so that a slanted scan still reads in lines. */
function wordsOf({ words, baseline, bbox }: Line): Cell[] {
  const heights = words.map((word) => word.bbox.y1 - word.bbox.y0).sort((one, other) => one - other);
  const height = 1.3 * (heights[Math.floor(heights.length / 2)] ?? bbox.y1 - bbox.y0);
  return words
    .filter(({ text }) => !/^[|_[\]—~]+$/.test(text))
    .map(({ text, bbox: box, confidence }) => ({
      text,
      left: box.x0,
      right: box.x1,
      y: baseline.y0,
      height,
      certainty: confidence / 100,
    }));
}

function sureLetters(pieces: Cell[]): number {
  return pieces.reduce(
    (sum, { text, certainty = 0 }) => sum + (certainty > 0.8 && text.length > 2 ? text.length : 0),
    0,
  );
}

export async function readLightly(original: Picture): Promise<Page> {
  const level = await levellingAngle(original);
  let best: { angle: number; picture: Picture; pieces: Cell[] } | undefined;
  // Columns of type with even spacing can pass for rows, so the page as it came is tried too.
  for (const angle of new Set([level, level + Math.PI, Math.abs(level) > 1 ? 0 : level])) {
    const picture = angle === 0 ? original : await turned(original, angle);
    const pieces = (await linesOfPicture(picture, 'en')).flatMap(wordsOf);
    if (!best || sureLetters(pieces) > sureLetters(best.pieces)) best = { angle, picture, pieces };
    if (3 * sureLetters(pieces) >= pieces.reduce((sum, { text }) => sum + text.length, 0)) break;
  }
  const { angle = 0, picture = original, pieces = [] } = best ?? {};
  const language = languageOf(pieces.map(({ text }) => text).join(' '));
  const accented = language === 'en' ? pieces : (await linesOfPicture(picture, language)).flatMap(wordsOf);
  return uprightPage(original, picture, angle, accented);
}
