/** Tests of words as RE2 patterns, for where there is no index of words. */

import { RE2JS } from 're2js';
import { and, type Check, type HasWords, type Some, some, type Test, type WordTest } from './condition.ts';

const ANYTHING = '[^ \\n]*';
const ANY_LETTER = '\\p{L}';

/** Every spelling that is one slip away from a word of letters, the longest first. JavaScript reads it too. */
export function misspeltPattern(word: string): string {
  const letters = [...word];
  const changed = (at: number, count: number, ...others: string[]): string =>
    letters.toSpliced(at, count, ...others).join('');
  const spellings = [
    ...[...letters, ''].map((_, at) => changed(at, 0, ANY_LETTER)),
    ...letters.slice(1).map((next, at) => changed(at, 2, next, letters[at] ?? '')),
    ...letters.map((_, at) => changed(at, 1, ANY_LETTER)),
    ...letters.map((_, at) => changed(at, 1)),
  ];
  return `(?:${spellings.join('|')})`;
}

/** Matches the whole of a word that passes the test. */
export function wordPattern({ word, before, after, misspelt }: WordTest): string {
  const start = before && { zeros: '0*', anything: ANYTHING }[before];
  return `${start ?? ''}${misspelt ? misspeltPattern(word) : RE2JS.quote(word)}${after ? ANYTHING : ''}`;
}

/** Plain comparisons, which rule out most files at a fraction of a pattern's cost. */
function roughChecks(words: WordTest[]): Check[] {
  const pieces = words.map(({ word, before, after, misspelt }) =>
    misspelt ? '\n' : `${before ? '\n' : ' '}${word}${after ? '\n' : ' '}`,
  );
  const certain = pieces.join('').replaceAll('  ', ' ').split('\n');
  return certain.filter((text) => text.trim() !== '').map((text) => ({ op: 'contains', text }));
}

/** Holds for the words of a document, each between spaces, if one of them passes. */
export function asTestOfWords(word: WordTest): Test {
  const needsPattern = word.misspelt || word.before === 'zeros';
  const exact: Check[] = needsPattern ? [{ op: 'occurs', pattern: ` ${wordPattern(word)} ` }] : [];
  return and(...roughChecks([word]), ...exact);
}

export function asTestOfLines({ column, lines, words }: HasWords): Some {
  const names = lines.map((name) => RE2JS.quote(name));
  const pattern = `\\n(?:${names.join('|')})(?: [^\\n]*)? ${words.map(wordPattern).join(' ')} `;
  return some(column, and<Check>(...roughChecks(words), { op: 'occurs', pattern }));
}
