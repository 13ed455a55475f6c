import { languageOf } from '../text/language.ts';
import { cutOut, type Picture, type Strip } from './picture.ts';
import { type Letter, readStrip, STRIP_HEIGHT } from './read-strip.ts';
import { straighten } from './straighten.ts';
import { type Word, wordsOfLine } from './tesseract.ts';

/** A line as each of the two engines has read it. */
export interface ReadStrip {
  strip: Strip;
  letters: Letter[];
  words: Word[];
}

/** The size is that of the straightened picture. */
export interface TwoReadings {
  width: number;
  height: number;
  angle: number;
  lines: ReadStrip[];
}

/** A page of print has fewer. A photo of gravel may have more. */
const MOST_STRIPS = 600;

/**
 * PP-OCR finds the lines, and is the better reader of worn print. It lacks letters such as ß, ñ and €, and
 * drops spaces, so Tesseract reads each line again.
 */
export async function readTwice(original: Picture): Promise<TwoReadings> {
  const { picture, strips, angle } = await straighten(original);
  const level = strips.filter((strip) => Math.cos(strip.angle) > 0.9).slice(0, MOST_STRIPS);
  const lines: ReadStrip[] = [];
  for (const strip of level) {
    const letters = await readStrip(picture, strip);
    if (letters.length > 0) lines.push({ strip, letters, words: [] });
  }
  const language = languageOf(lines.map(({ letters }) => letters.map(({ text }) => text).join('')).join(' '));
  for (const line of lines)
    line.words = await wordsOfLine(cutOut(picture, line.strip, STRIP_HEIGHT), language);
  return { width: picture.width, height: picture.height, angle, lines };
}
