/** Finds folded words again in text as it was written, and cuts out the passage around them. */

import type { Highlight } from '../../contract/search.ts';
import { amountsFor, printedAmounts } from '../../model/filter/amounts.ts';
import type { WordTest } from '../../model/filter/condition.ts';
import type { Sought } from '../../model/filter/sought.ts';
import { misspeltPattern } from '../../model/filter/word-patterns.ts';
import { foldLetters, isAscii, respell, standsAlone } from '../../model/filter/words.ts';

export type Range = [from: number, to: number];

const MAX_RANGES_PER_PHRASE = 50;
const PASSAGE_LENGTH = 200;
const LEAD_LENGTH = 30;

/** A run of ASCII, or else one character with its marks. */
const PIECE = /\p{ASCII}+(?!\p{M})|.\p{M}*/gsu;

/** Text without case and accents, and for each of its characters the range that it came from. */
interface Folded {
  text: string;
  origins: [from: number[], to: number[]];
}

function foldedWith(text: string, fold: (piece: string) => string): Folded {
  const pieces: string[] = [];
  const [from, to]: Folded['origins'] = [[], []];
  for (const { 0: piece, index } of text.matchAll(PIECE)) {
    const isPlain = isAscii(piece);
    const folded = isPlain ? piece.toLowerCase() : fold(piece);
    pieces.push(folded);
    for (let at = 0; at < folded.length; at++) {
      from.push(isPlain ? index + at : index);
      to.push(isPlain ? index + at + 1 : index + piece.length);
    }
  }
  return { text: pieces.join(''), origins: [from, to] };
}

/** A folded word holds only letters, marks, digits and symbols, and none of those needs escaping. */
function patternOf({ word, before, after, misspelt }: WordTest): string {
  const neighbour = /^\p{N}/u.test(word) ? '\\p{N}' : '[\\p{LC}\\p{M}]';
  const start = before === 'anything' || standsAlone(word) ? '' : `(?<!${neighbour})`;
  const end = after ? '' : `(?!${standsAlone(word) ? '\\p{M}' : neighbour})`;
  return `${start}${before === 'zeros' ? '0*' : ''}${misspelt ? misspeltPattern(word) : word}${end}`;
}

/** A text in which the terms of a search can be looked for. */
export class SearchedText {
  readonly text: string;
  readonly #spellings: Folded[];

  constructor(text: string) {
    this.text = text.toWellFormed().normalize().replace(/\s+/g, ' ').trim();
    this.#spellings = [foldedWith(this.text, foldLetters)];
    if (respell(this.text) === undefined) return;
    this.#spellings.push(foldedWith(this.text, (piece) => foldLetters(respell(piece) ?? piece)));
  }

  /** With `inAnyOrder`, as for a document, the words of a phrase also count where they stand apart. */
  rangesOf({ phrases, amounts, broad }: Sought, inAnyOrder = false): Range[] {
    const spellings = this.#spellings.slice(0, broad ? undefined : 1);
    const ranges = [
      ...phrases.flatMap((phrase) => spellings.flatMap((folded) => rangesIn(folded, phrase))),
      ...this.#rangesOfAmounts(amounts),
    ];
    if (ranges.length > 0 || !inAnyOrder) return ranges;
    return phrases.flat().flatMap((word) => spellings.flatMap((folded) => rangesIn(folded, [word])));
  }

  #rangesOfAmounts(wanted: string[]): Range[] {
    if (wanted.length === 0) return [];
    const whole = { from: 0, to: this.text.length, amounts: amountsFor(this.text) };
    return [whole, ...printedAmounts(this.text)]
      .filter(({ amounts }) => amounts.some((amount) => wanted.includes(amount)))
      .map(({ from, to }) => [from, to]);
  }
}

function rangesIn({ text, origins: [from, to] }: Folded, phrase: WordTest[]): Range[] {
  const pattern = new RegExp(phrase.map(patternOf).join('[^\\p{L}\\p{N}]*'), 'gu');
  const ranges: Range[] = [];
  for (const { 0: found, index } of text.matchAll(pattern)) {
    if (ranges.push([from[index] ?? 0, to[index + found.length - 1] ?? 0]) === MAX_RANGES_PER_PHRASE) break;
  }
  return ranges;
}

function merged(ranges: Range[]): Range[] {
  const result: Range[] = [];
  for (const [from, to] of ranges.toSorted(([left], [right]) => left - right)) {
    const last = result.at(-1);
    if (last && from <= last[1]) last[1] = Math.max(last[1], to);
    else result.push([from, to]);
  }
  return result;
}

/** Moves a cut off the middle of a character that takes two code units. */
function cutAt(text: string, at: number): number {
  return /[\udc00-\udfff]/.test(text.charAt(at)) ? at - 1 : at;
}

/** The text if it is short, or else the part that begins just before the first range. */
export function passageOf(text: string, ranges: Range[]): Omit<Highlight, 'where'> {
  const all = merged(ranges);
  const [first = 0] = all[0] ?? [];
  const lead = text.length <= PASSAGE_LENGTH ? 0 : Math.max(0, first - LEAD_LENGTH);
  const space = text.indexOf(' ', lead);
  const start = lead > 0 && space !== -1 && space < first ? space + 1 : cutAt(text, lead);
  const end = cutAt(text, Math.min(text.length, start + PASSAGE_LENGTH));
  const [opening, closing] = [start > 0 ? '…' : '', end < text.length ? '…' : ''];
  const shift = opening.length - start;
  return {
    text: `${opening}${text.slice(start, end)}${closing}`,
    ranges: all.filter(([from]) => from < end).map(([from, to]) => [from + shift, Math.min(to, end) + shift]),
  };
}
