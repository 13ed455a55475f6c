/** What search keeps of a document's text, which is its distinct words, and how it is asked about them. */

import { printedAmounts } from './amounts.ts';
import { builtInColumn } from './columns.ts';
import { and, type Condition, not, or, type WordTest } from './condition.ts';
import { RESPELT, respell, splitWords, splitWordsWithoutMarks, standsAlone } from './words.ts';

const MAX_WORD_LENGTH = 64;

/** For the words of one file, and as much again for each kind of further entry. */
const MAX_CHARACTERS = 30_000;

/** Entries that are no words begin with a sign, which no folded word does. */
const AMOUNT = '=';
const PAIR = '&';
/** The first release's entries lack this one. Their words have lost all marks. */
const KEEPS_MARKS = '+';
/** Every two neighbours in a script without spaces are listed. A long text has too many for that. */
const HAS_PAIRS = '++';

function clipped(word: string): string {
  return word.slice(0, MAX_WORD_LENGTH).toWellFormed();
}

function fitting(entries: Iterable<string>): string[] {
  let length = 0;
  return [...new Set(entries)].filter((entry) => {
    length += entry.length + 1;
    return length <= MAX_CHARACTERS;
  });
}

function pairsIn(words: string[]): string[] {
  return words.slice(1).flatMap((second, at) => {
    const first = words[at] ?? '';
    return standsAlone(first) && standsAlone(second) ? [clipped(`${PAIR}${first}${second}`)] : [];
  });
}

/** Distinct and folded, each between spaces. */
export function documentWords(text: string): string {
  const words = splitWords(text).map(clipped);
  const known = new Set(words);
  const respelt = splitWords(respell(text) ?? '')
    .map(clipped)
    .filter((word) => !known.has(word));
  const amounts = printedAmounts(text).flatMap((printed) => printed.amounts);
  const pairs = new Set(pairsIn(words));
  const entries = [
    KEEPS_MARKS,
    ...fitting(known),
    ...fitting(respelt.map((word) => `${RESPELT}${word}`)),
    ...fitting(amounts.map((amount) => clipped(`${AMOUNT}${amount}`))),
    ...(fitting(pairs).length === pairs.size ? [HAS_PAIRS, ...pairs] : []),
  ];
  return ` ${entries.join(' ')} `;
}

function has(test: WordTest): Condition {
  return { op: 'inContent', column: builtInColumn('id'), word: { ...test, word: clipped(test.word) } };
}

function hasInAnySpelling(test: WordTest): Condition {
  const mayBeRespelt = !test.before && !test.misspelt && /[aou]e|aa|d[jh]/.test(test.word);
  return mayBeRespelt ? or(has(test), has({ ...test, word: `${RESPELT}${test.word}` })) : has(test);
}

/** Holds if a document has all the words, in any order. */
export function hasInContent(tests: WordTest[], broad: boolean): Condition {
  const words = tests.map(({ word }) => word);
  const pairs = pairsIn(words).map((word) => has({ word, after: 'anything' }));
  const holds = and(
    ...tests.map(broad ? hasInAnySpelling : has),
    pairs.length > 0 ? or(not(has({ word: HAS_PAIRS })), and(...pairs)) : and(),
  );
  const unmarked = tests.flatMap((test) =>
    splitWordsWithoutMarks(test.word).map((word) => ({ ...test, word })),
  );
  if (unmarked.map(({ word }) => word).join() === words.join()) return holds;
  return or(holds, and(not(has({ word: KEEPS_MARKS })), ...unmarked.map(has)));
}

/** Holds if a document has this amount, such as `1234.5`, however it is printed. */
export function hasAmountInContent(amount: string): Condition {
  return has({ word: `${AMOUNT}${amount}` });
}
