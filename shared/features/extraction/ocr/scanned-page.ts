import type { Cell, Page } from '../text/layout.ts';
import type { Letter } from './read-strip.ts';
import { pitchOf, reconcile } from './reconcile.ts';
import type { ReadStrip, TwoReadings } from './two-readers.ts';

interface Size {
  width: number;
  height: number;
}

/** A strip has a margin, and this share of its height is the size of the type. */
const TYPE_SIZE = 0.8;

/**
 * The page of pieces that were found on a canvas, which is the original turned clockwise by `angle`.
 * The page has the original's size, without the corners that turning has added.
 */
export function uprightPage(original: Size, canvas: Size, angle: number, pieces: Cell[]): Page {
  const isSideways = Math.abs(Math.sin(angle)) > Math.SQRT1_2;
  const [width, height] = isSideways ? [original.height, original.width] : [original.width, original.height];
  const [across, down] = [(width - canvas.width) / 2, (height - canvas.height) / 2];
  return {
    width,
    height,
    angle,
    pieces: pieces.map((piece) => ({
      ...piece,
      left: piece.left + across,
      right: piece.right + across,
      y: piece.y + down,
    })),
  };
}

/** A doubtful comma or bracket does not put a word in doubt. */
function certaintyOf(word: Letter[]): number {
  const digits = word.filter(({ text }) => /\d/.test(text));
  const letters = word.filter(({ text }) => /[\p{L}\d]/u.test(text));
  const telling = 2 * digits.length > letters.length ? digits : letters;
  return Math.min(1, ...telling.map(({ certainty }) => certainty));
}

/** Words that are no further apart than this many letters belong together, however wide the type. */
const WORD_DISTANCE = 3.2;

function piecesOf({ strip, letters, words }: ReadStrip): Cell[] {
  const height = TYPE_SIZE * strip.height;
  const placeOf = (letter: Letter | undefined): number => strip.x + ((letter?.at ?? 0) - 0.5) * strip.length;
  const pitch = Math.min(height, pitchOf(letters.filter(({ text }) => text !== ' ')) * strip.length);
  return reconcile(letters, words).map((word, index, line) => {
    const [end, next] = [placeOf(word.at(-1)), line[index + 1]?.[0]];
    const isFollowed = next !== undefined && placeOf(next) - end < WORD_DISTANCE * pitch;
    return {
      text: word.map(({ text }) => text).join(''),
      left: placeOf(word[0]) - 0.6 * pitch,
      right: Math.max(end + 0.6 * pitch, isFollowed ? placeOf(next) - 0.6 * pitch - height / 2 : 0),
      y: strip.y + 0.3 * height,
      height,
      certainty: certaintyOf(word),
    };
  });
}

export function pageFrom(original: Size, readings: TwoReadings): Page {
  return uprightPage(original, readings, readings.angle, readings.lines.flatMap(piecesOf));
}
