import type { FileState } from '../files/record.ts';
import type { Value } from '../values/value.ts';

/** Letters that Unicode does not take apart into a plain letter and a mark. */
const PLAIN_LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ħ: 'h',
  ı: 'i',
  ς: 'σ',
};
const ODD_LETTER = new RegExp(`[${Object.keys(PLAIN_LETTERS).join('')}]`, 'g');

/** In scripts that are written without spaces, and among symbols, each character is a word. */
const ALONE = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{So}`;
const WORD = new RegExp(String.raw`[${ALONE}]|\p{N}+|[\p{L}--[${ALONE}]]+`, 'gv');

export const PATH_WORDS = '$path';
export const ATTRIBUTE_WORDS = '$attributes';

/** The words of a text without case, accents or Unicode form, each after one space. */
export function foldWords(text: string): string {
  const words = /^[ -~]*$/.test(text)
    ? text.toLowerCase().match(/[a-z]+|\d+/g)
    : text
        .normalize('NFKD')
        .toLowerCase()
        .replace(/[\p{M}\u00ad]/gu, '')
        .replace(ODD_LETTER, (letter) => PLAIN_LETTERS[letter] ?? letter)
        .match(WORD);
  return words ? ` ${words.join(' ')}` : '';
}

/** A name without case, accents, spaces or punctuation, for telling whether two are the same. */
export function foldName(name: string): string {
  return foldWords(name).replaceAll(' ', '');
}

function linesOf(name: string, value: Value): string {
  if (Array.isArray(value)) return value.map((entry) => linesOf(name, entry)).join('');
  if (typeof value === 'boolean') return '';
  if (typeof value !== 'object') return `\n${name}${foldWords(String(value))} `;
  return Object.entries(value)
    .map(([part, inner]) => linesOf(`${name}.${part}`, inner))
    .join('');
}

/**
 * All of a file's words, as one line for each entry: its name, such as `lines.item`, and then its words.
 * The names let a search keep to the fields that its caller may see, without the index knowing the schema.
 */
export function wordsOf({ path, fields, attributes }: FileState): string {
  const values = Object.entries(fields).map(([key, value]) => linesOf(key, value));
  return [linesOf(PATH_WORDS, path), ...values, linesOf(ATTRIBUTE_WORDS, Object.values(attributes))].join('');
}
