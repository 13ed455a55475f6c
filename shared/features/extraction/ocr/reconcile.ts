import { fold } from '../text/layout.ts';
import type { Letter } from './read-strip.ts';
import type { Word } from './tesseract.ts';

/** A letter as Tesseract read it. It is only as sure as its word. */
interface Second {
  text: string;
  certainty: number;
  startsWord: boolean;
}

type Pair = [first: Letter | undefined, second: Second | undefined];

/** PP-OCR has no sign for most of these, and is careless with the rest. */
const BEYOND_ASCII = /[À-ÖØ-öø-ÿœŒ€£°]/;
const LIKELY = 0.6;
const DISPUTED = 0.5;
const SURE = 0.9;

function isAlike(one: string, other: string): boolean {
  const shape = (letter: string): string =>
    fold(letter)
      .replace(/[0q]/, 'o')
      .replace(/[1i|!]/, 'l');
  return shape(one) === shape(other);
}

/** Pairs the letters of two readings, with the fewest differences. */
function align(first: Letter[], second: Second[]): Pair[] {
  const columns = second.length + 1;
  const costs = new Uint16Array((first.length + 1) * columns);
  const costAt = (row: number, column: number): number => costs[row * columns + column] ?? 0;
  const byPairing = (row: number, column: number): number =>
    costAt(row - 1, column - 1) +
    Number(!isAlike(first[row - 1]?.text ?? '', second[column - 1]?.text ?? ''));
  for (let row = 0; row <= first.length; row++) {
    for (let column = 0; column < columns; column++) {
      costs[row * columns + column] =
        row === 0 || column === 0
          ? row + column
          : Math.min(byPairing(row, column), costAt(row - 1, column) + 1, costAt(row, column - 1) + 1);
    }
  }
  const pairs: Pair[] = [];
  for (let [row, column] = [first.length, second.length]; row > 0 || column > 0; ) {
    const cost = costAt(row, column);
    if (row > 0 && column > 0 && cost === byPairing(row, column))
      pairs.push([first[--row], second[--column]]);
    else if (row > 0 && cost === costAt(row - 1, column) + 1) pairs.push([first[--row], undefined]);
    else pairs.push([undefined, second[--column]]);
  }
  return pairs.reverse();
}

/** A letter that only Tesseract saw. PP-OCR overlooks small marks, thin letters and those that it does not know. */
function overlooked({ text, certainty }: Second, at: number): Letter | undefined {
  if ((BEYOND_ASCII.test(text) || /['’]/.test(text)) && certainty > LIKELY) return { text, at, certainty };
  return /[\w.,-]/.test(text) && certainty > SURE ? { text, at, certainty: certainty - 0.1 } : undefined;
}

/** One letter from the two readings of a place. It is surest where both agree. */
function settle(first: Letter, second: Second | undefined): Letter {
  const alone = { ...first, certainty: 0.93 * first.certainty ** 4 };
  if (!second) return alone;
  const agreed = 1 - (1 - first.certainty) * (1 - 0.8 * second.certainty);
  if (first.text === second.text) return { ...first, certainty: agreed };

  const theirs = { ...first, text: second.text, certainty: second.certainty };
  const isSureDigit = /\d/.test(first.text) && first.certainty > SURE;
  if (BEYOND_ASCII.test(second.text) && second.certainty > LIKELY && !isSureDigit) return theirs;
  if (isAlike(first.text, second.text))
    return second.certainty > 0.8 ? theirs : { ...first, certainty: agreed - 0.05 };
  if (second.certainty > 0.8 && first.certainty < 0.8)
    return { ...theirs, certainty: second.certainty - first.certainty / 8 };
  return second.certainty > SURE && first.certainty < 0.99 ? { ...first, certainty: DISPUTED } : alone;
}

/** A zero among letters is an O, and an O in an amount a zero. */
function mendShapes(word: Letter[]): Letter[] {
  const text = word.map((letter) => letter.text.charAt(0)).join('');
  const mended = text
    .replace(/(?<![\dA-Za-z])[A-Z0]{2,}(?![\da-z]|[.,]\d)/g, (run) =>
      /[A-Z]/.test(run) && !/00/.test(run) ? run.replaceAll('0', 'O') : run,
    )
    .replace(/(?<=[a-zA-Z])0(?=[a-z]{2})/g, 'o')
    .replace(/(?<=^|[^A-Za-z]|RM)[\dOo]+[.,][\dOo]{2}(?![A-Za-z\d])/g, (amount) =>
      /\d/.test(amount) ? amount.replace(/o/gi, '0') : amount,
    );
  return word.map((letter, index) =>
    mended[index] === text[index] ? letter : { ...letter, text: mended[index] ?? '' },
  );
}

/** What speaks for a space before a letter. */
interface Gap {
  byFirst: boolean;
  bySecond: boolean;
  /** How sure Tesseract is of the words on both sides. */
  certainty: number;
  /** In multiples of the usual distance between letters. */
  width: number;
}

function isSpace({ byFirst, bySecond, certainty, width }: Gap, before: string, after: string): boolean {
  const splitsAmount = /^\D*[\dO]+[.,]$/.test(before) && /^\d\d\D?$/.test(after);
  if (splitsAmount) return false;
  if (byFirst) return bySecond || certainty < SURE || width > 1.7;
  const splitsNumber = /[\d.,/:-]$/.test(before) && /^[\d.,/:-]/.test(after);
  const splitsWord =
    /\p{L}$/u.test(before) && /^\p{L}/u.test(after) && !(/\p{Ll}$/u.test(before) && /^\p{Lu}/u.test(after));
  return bySecond && ((!splitsNumber && !splitsWord) || width > 1.45 || (certainty > SURE && width > 0.9));
}

/** The usual distance between two letters, as a fraction of the line. */
export function pitchOf(letters: Letter[]): number {
  const steps = letters.slice(1).map(({ at }, index) => at - (letters[index]?.at ?? 0));
  return steps.sort((one, other) => one - other)[Math.floor(steps.length / 2)] || 1;
}

/** The words of a line: PP-OCR's letters, with the spaces and accents that only Tesseract saw. */
export function reconcile(letters: Letter[], words: Word[]): Letter[][] {
  const first = letters.filter(({ text }) => text !== ' ');
  const afterSpace = new Set(letters.filter((_letter, index) => letters[index - 1]?.text === ' '));
  const second = words.flatMap(({ text, certainty }) =>
    [...text].map((letter, index) => ({ text: letter, certainty, startsWord: index === 0 })),
  );
  const pitch = pitchOf(first);

  const settled: { letter: Letter; gap: Gap }[] = [];
  let [bySecond, earlierCertainty] = [false, 1];
  for (const [ours, theirs] of align(first, second)) {
    const previous = settled.at(-1)?.letter;
    const letter = ours
      ? settle(ours, theirs)
      : theirs && overlooked(theirs, previous?.at ?? first[0]?.at ?? 0);
    bySecond ||= theirs?.startsWord ?? false;
    // A letter may be missing here.
    if (!letter && previous && theirs && /\p{L}|\d/u.test(theirs.text) && theirs.certainty > LIKELY)
      previous.certainty = DISPUTED;
    if (!letter) continue;
    const certainty = Math.min(earlierCertainty, theirs?.certainty ?? 0);
    const width = ours ? (letter.at - (previous?.at ?? 0)) / pitch : 1;
    settled.push({
      letter,
      gap: { byFirst: ours !== undefined && afterSpace.has(ours), bySecond, certainty, width },
    });
    [bySecond, earlierCertainty] = [false, theirs?.certainty ?? 0];
  }

  const line: Letter[][] = [];
  const texts = settled.map(({ letter }) => letter.text);
  for (const [index, { letter, gap }] of settled.entries()) {
    const before = line
      .at(-1)
      ?.map(({ text }) => text)
      .join('');
    if (before === undefined || isSpace(gap, before, texts.slice(index, index + 4).join(''))) line.push([]);
    line.at(-1)?.push(letter);
  }
  return line.map(mendShapes);
}
