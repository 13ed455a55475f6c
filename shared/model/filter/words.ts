import { nameOf } from '../files/paths.ts';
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

/** How such letters are written where they cannot be typed, other than by leaving the mark out. */
const SPELLINGS: Record<string, string> = { ä: 'ae', ö: 'oe', ü: 'ue', å: 'aa', ø: 'oe', đ: 'dj', ð: 'dh' };
const RESPELT_LETTER = new RegExp(`[${Object.keys(SPELLINGS).join('')}]`, 'g');

/**
 * The marks that people leave out when they type: accents, the vowel points of Hebrew, Arabic and Syriac, the
 * nukta, and what is invisible. Any other mark, as in kana, Thai or Hindi, makes another word.
 */
const OPTIONAL_MARKS = [
  String.raw`\u0300-\u036f\u1ab0-\u1aff\u1dc0-\u1dff\u20d0-\u20ff\ufe20-\ufe2f\u0483-\u0489`,
  String.raw`[\p{M}&&[\u0590-\u074f\u08d3-\u08ff]]\u0640`,
  String.raw`\u093c\u00ad\p{Variation_Selector}`,
];
const OPTIONAL_MARK = new RegExp(`[${OPTIONAL_MARKS.join('')}]`, 'gv');

/** й, ў, ї, ѓ and ќ are letters of their own. */
const CYRILLIC_LETTER = /[иу]\u0306|і\u0308|[гк]\u0301/g;

/** In scripts that are written without spaces, and among symbols, each character is a word. */
const ALONE = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{So}`;
const WORD = new RegExp(String.raw`[[${ALONE}]--\p{M}]\p{M}*|\p{N}+|(?:[\p{L}--[${ALONE}]]\p{M}*)+`, 'gv');
const BEGINS_ALONE = new RegExp(`^[${ALONE}ー]`, 'v');

export const PATH_WORDS = '$path';
export const NAME_WORDS = '$name';
export const ATTRIBUTE_WORDS = '$attributes';

/** Goes before the name of a line, or before a word, that is in another spelling. */
export const RESPELT = '~';

export function isAscii(text: string): boolean {
  return /^\p{ASCII}*$/u.test(text);
}

/** Whether a folded word is one character of a script that has no spaces. */
export function standsAlone(word: string): boolean {
  return BEGINS_ALONE.test(word);
}

/** A text without case, accents or Unicode form. */
export function foldLetters(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(CYRILLIC_LETTER, (letter) => letter.normalize())
    .replace(OPTIONAL_MARK, '')
    .normalize()
    .replace(ODD_LETTER, (letter) => PLAIN_LETTERS[letter] ?? letter);
}

export function splitWords(text: string): string[] {
  return (isAscii(text) ? text.toLowerCase().match(/[a-z]+|\d+/g) : foldLetters(text).match(WORD)) ?? [];
}

/** The words of a text without case, accents or Unicode form, each after one space. */
export function foldWords(text: string): string {
  const words = splitWords(text);
  return words.length > 0 ? ` ${words.join(' ')}` : '';
}

/** As the first release folded the words of documents, which dropped every mark. */
export function splitWordsWithoutMarks(text: string): string[] {
  return foldLetters(text).normalize('NFD').replace(/\p{M}/gu, '').match(WORD) ?? [];
}

/** `Müller` as `mueller`. Nothing if the text has no such letter. */
export function respell(text: string): string | undefined {
  if (isAscii(text)) return undefined;
  const lower = text.normalize().toLowerCase();
  const respelt = lower.replace(RESPELT_LETTER, (letter) => SPELLINGS[letter] ?? letter);
  return respelt === lower ? undefined : respelt;
}

/** A name without case, accents, spaces or punctuation, for telling whether two are the same. */
export function foldName(name: string): string {
  return foldWords(name).replaceAll(' ', '');
}

function linesOf(name: string, value: Value): string {
  if (Array.isArray(value)) return value.map((entry) => linesOf(name, entry)).join('');
  if (typeof value === 'boolean') return '';
  if (typeof value !== 'object') {
    const line = `\n${name}${foldWords(String(value))} `;
    const respelt = respell(String(value));
    return respelt === undefined ? line : `${line}\n${RESPELT}${name}${foldWords(respelt)} `;
  }
  return Object.entries(value)
    .map(([part, inner]) => linesOf(`${name}.${part}`, inner))
    .join('');
}

/**
 * All of a file's words, as one line for each entry: its name, such as `lines.item`, and then its words.
 * The names let a search keep to the fields that its caller may see, without the index knowing the schema.
 */
export function wordsOf({
  path,
  fields,
  attributes,
}: Pick<FileState, 'path' | 'fields' | 'attributes'>): string {
  const values = Object.entries(fields).map(([key, value]) => linesOf(key, value));
  const others = linesOf(ATTRIBUTE_WORDS, Object.values(attributes));
  return [linesOf(PATH_WORDS, path), ...values, others, linesOf(NAME_WORDS, nameOf(path))].join('');
}
