/** The words that one term of a search looks for, and the conditions for finding them in each part of a file. */

import { distinctBy } from '../../util/collections.ts';
import { countCharacters } from '../../util/text.ts';
import { optionsOf } from '../field-types/select.ts';
import { amountsFor } from './amounts.ts';
import { derivedColumns, partsOf, type Target } from './columns.ts';
import { type Condition, oneOf, or, type WordTest } from './condition.ts';
import { hasAmountInContent, hasInContent } from './document-words.ts';
import { containsPattern } from './glob.ts';
import { wordPattern } from './word-patterns.ts';
import {
  ATTRIBUTE_WORDS,
  foldWords,
  isAscii,
  NAME_WORDS,
  PATH_WORDS,
  RESPELT,
  respell,
  splitWords,
  standsAlone,
} from './words.ts';

/** Words in a row. */
export type Phrase = WordTest[];

export interface Where {
  name?: boolean;
  path?: boolean;
  attributes?: boolean;
  fields?: Target[];
  content?: boolean;
}

export interface Sought {
  /** Any one of them is enough. The first is the term as it was typed. */
  phrases: Phrase[];
  /** What the term is as a number, written like `1234.5`. */
  amounts: string[];
  broad: boolean;
  where: Where;
}

/** Shorter pieces are inside too many words. A Korean syllable says as much as several letters. */
function mayBeInside(word: string): boolean {
  return !standsAlone(word) && countCharacters(word) >= (isAscii(word) ? 3 : 2);
}

function broadTest(word: string, isFirst: boolean): WordTest {
  if (isFirst && mayBeInside(word) && !/^0\d/.test(word)) return { word, before: 'anything' };
  return /^\d+$/.test(word) ? { word: word.replace(/^0+(?=\d)/, ''), before: 'zeros' } : { word };
}

function phraseOf(text: string, { whole, broad }: { whole: boolean; broad: boolean }): Phrase {
  const words = splitWords(text);
  return words.map((word, at) => {
    const test = broad && !whole ? broadTest(word, at === 0) : { word };
    // `007` is the number 7, and not the beginning of 70.
    const isOpen = !whole && at === words.length - 1 && test.word === word;
    return isOpen ? { ...test, after: 'anything' } : test;
  });
}

/** Other ways to write the same: `mueller` for `Müller`, and `Quarterly Report` for `QuarterlyReport`. */
function otherWritings(text: string): string[] {
  const apart = text.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ');
  const joined = text.replace(/(?<=\p{L})[-_](?=\p{L})/gu, '');
  return [respell(text) ?? text, apart, joined];
}

/** A day such as `31.03.2026` or `3/31/2026`, as it is stored. */
function daysFor(text: string): string[] {
  const [, first = '', second = '', year] = /^(\d\d?)[./](\d\d?)[./](\d{4})$/.exec(text) ?? [];
  if (!year) return [];
  const day = (month: string, date: string): string =>
    `${year}-${month.padStart(2, '0')}-${date.padStart(2, '0')}`;
  return text.includes('/') ? [day(second, first), day(first, second)] : [day(second, first)];
}

/** Nothing if the text has no word. Unless the words must be `whole`, the last may be a word's beginning. */
export function seek(
  text: string,
  how: { whole: boolean; broad: boolean },
  where: Where,
): Sought | undefined {
  const { broad } = how;
  const typed = phraseOf(text, how);
  if (typed.length === 0) return undefined;
  if (!broad) return { phrases: [typed], amounts: [], broad, where };
  const exact = (stored: string): Phrase => phraseOf(stored, { whole: true, broad });
  const phrases = [
    typed,
    phraseOf(text, { ...how, broad: false }),
    ...otherWritings(text).map((writing) => phraseOf(writing, how)),
    ...daysFor(text).map(exact),
  ];
  const wordsIn = (phrase: Phrase): string => phrase.map(({ word }) => word).join();
  return { phrases: distinctBy(phrases, wordsIn), amounts: amountsFor(text), broad, where };
}

/** The parts of a target that hold words. An id, or a place on the map, is none. */
export function wordyParts(target: Target): Target[] {
  const type = target.field?.type;
  if (type === 'file' || type === 'location' || type === 'boolean') return [];
  const parts = partsOf(target);
  return parts.length > 0 ? parts.flatMap(wordyParts) : [target];
}

function inLines({ phrases, broad }: Sought, names: string[]): Condition[] {
  if (names.length === 0) return [];
  const lines = broad ? names.flatMap((name) => [name, `${RESPELT}${name}`]) : names;
  return phrases.map((words) => ({ op: 'hasWords', column: derivedColumns.words, lines, words }));
}

function byLabel({ phrases, broad }: Sought, { field, column }: Target): Condition[] {
  if (field?.type !== 'select') return [];
  const patterns = phrases.map((phrase) => ` ${phrase.map(wordPattern).join(' ')} `);
  const isFound = (label: string): boolean =>
    patterns.some((pattern) => containsPattern(pattern, `${foldWords(label)} `));
  const keys = optionsOf(field)
    .filter(({ key, label }) => label !== key && (isFound(label) || (broad && isFound(respell(label) ?? ''))))
    .map(({ key }) => key);
  return keys.length > 0 ? [oneOf(column, keys)] : [];
}

/** A whole number is a word already. */
function byAmount({ amounts, phrases }: Sought, { column }: Target): Condition[] {
  if (column.kind !== 'number' || amounts.length === 0 || phrases[0]?.length === 1) return [];
  const numbers = amounts.map(Number).filter(Number.isFinite);
  return [oneOf(column, [...numbers, ...numbers.map((number) => -number)])];
}

/** Holds if the words are in any of the places that the term names. */
export function findsSought(sought: Sought): Condition {
  const { name, path, attributes, fields = [], content } = sought.where;
  const parts = fields.flatMap(wordyParts);
  const lines = [
    // The path has the words of the name.
    ...(path ? [PATH_WORDS] : name ? [NAME_WORDS] : []),
    ...(attributes ? [ATTRIBUTE_WORDS] : []),
    ...parts.map((part) => part.name),
  ];
  return or(
    ...inLines(sought, lines),
    ...(content ? sought.phrases.map((phrase) => hasInContent(phrase, sought.broad)) : []),
    ...(content ? sought.amounts.map(hasAmountInContent) : []),
    ...parts.flatMap((part) => [...byLabel(sought, part), ...byAmount(sought, part)]),
  );
}
