import { lazy } from '../../../util/concurrency.ts';
import { lineReader, modelFile } from './networks.ts';
import { cutOut, type Picture, type Strip } from './picture.ts';

export interface Letter {
  text: string;
  /** Its middle, as a fraction of the strip's length. */
  at: number;
  certainty: number;
}

export const STRIP_HEIGHT = 48;
const MOST_WIDTH = 3200;
const LEAST_WIDTH = 64;
const NOTHING = 0;

/** The network knows Chinese too, and would see it in every smudge. Other scripts are not read. */
const alphabet = lazy(() => {
  const known = ['', ...modelFile('ppocr_keys_v1.txt').toString().split(/\r?\n/).filter(Boolean), ' '];
  return known
    .map((text, index) => ({ text: text.normalize('NFKC'), index }))
    .filter(({ text }) => /^[ -\xff]?$/.test(text));
});

function padded({ data, width, height }: Picture): Picture {
  const wider = new Uint8Array(Math.max(width, LEAST_WIDTH) * height).fill(128);
  const toWidth = wider.length / height;
  for (let row = 0; row < height; row++)
    wider.set(data.subarray(row * width, (row + 1) * width), row * toWidth);
  return { data: wider, width: toWidth, height };
}

/** The network gives each step along the strip a letter or nothing. A letter may last for several steps. */
export async function readStrip(picture: Picture, strip: Strip): Promise<Letter[]> {
  const height = Math.max(strip.height, (strip.length * STRIP_HEIGHT) / MOST_WIDTH);
  const cut = cutOut(picture, { ...strip, height }, STRIP_HEIGHT);
  const input = padded(cut);
  const { values, rowLength } = await (await lineReader()).run(input);
  const steps = values.length / rowLength;

  const letters: Letter[] = [];
  let previous = NOTHING;
  for (let step = 0; step < steps; step++) {
    const chanceOf = ({ index }: { index: number }): number => values[step * rowLength + index] ?? 0;
    const best = alphabet().reduce((one, other) => (chanceOf(other) > chanceOf(one) ? other : one));
    const last = letters.at(-1);
    if (best.index !== NOTHING && best.index === previous && last) {
      last.certainty = Math.max(last.certainty, chanceOf(best));
    } else if (best.index !== NOTHING) {
      const at = Math.min(1, ((step + 0.5) / steps) * (input.width / cut.width));
      letters.push({ text: best.text, at, certainty: chanceOf(best) });
    }
    previous = best.index;
  }
  return letters;
}
