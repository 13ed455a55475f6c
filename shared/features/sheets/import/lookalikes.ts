/** A spreadsheet that opens a CSV turns text into numbers and dates, and saves those: `00417` comes back as `417`. */

import { foldWords } from '../../../model/filter/words.ts';
import { MAX_DIGITS, significantDigits } from '../../../model/values/decimals.ts';
import { monthNamed, readWrittenDate } from '../dates.ts';
import { readAmount } from '../numbers.ts';

const MAX_LENGTH = 80;

/** How spreadsheets write a number of their own accord: without leading or trailing zeros, or with an exponent. */
const PLAIN_NUMBER = /^-?(0|[1-9]\d*)([.,]\d*[1-9])?$/;
const SCIENTIFIC = /^-?\d([.,](\d+))?e[+-]\d+$/i;

const TRUTH_VALUES: Record<string, RegExp> = {
  true: /^(TRUE|WAHR|VRAI|VERDADERO|VERO|WAAR|VERDADEIRO|PRAWDA)$/,
  false: /^(FALSE|FALSCH|FAUX|FALSO|ONWAAR|FAŁSZ)$/,
};

function numbersIn(text: string): string[] {
  const { readings, unit } = readAmount(text);
  return unit === undefined ? Object.values(readings) : [];
}

function isAsNumber(text: string, cell: string): boolean {
  const scientific = SCIENTIFIC.exec(cell);
  if (!scientific && !PLAIN_NUMBER.test(cell)) return false;
  const written = cell.replace(',', '.');
  const number = Number(written);
  return numbersIn(text).some((original) => {
    const digits = significantDigits(original);
    if (digits > MAX_DIGITS && !scientific) {
      return significantDigits(written) < digits && Math.abs(number / Number(original) - 1) < 1e-14;
    }
    if (!scientific) return Number(original) === number;
    const shown = Math.min(scientific[2]?.length ?? 0, MAX_DIGITS - 2);
    return Number(original).toExponential(shown) === number.toExponential(shown);
  });
}

/** `5%` comes back as `5.00%`, and `$5` as `$5.00`. */
function isAsAmount(text: string, cell: string): boolean {
  const [before, after] = [text, cell].map((each) => /^(\p{Sc}?)\s?([\d.,]+)\s?([%\p{Sc}]?)$/u.exec(each));
  if (!before || !after || !/[.,]\d\d$/.test(after[2] ?? '')) return false;
  const [signBefore, signAfter] = [before, after].map(([, first, , last]) => `${first}${last}`);
  const amounts = numbersIn(after[2] ?? '').map(Number);
  const isSame = numbersIn(before[2] ?? '').some((amount) => amounts.includes(Number(amount)));
  return signBefore !== '' && signBefore === signAfter && isSame;
}

/** The numbers of what may be a date, with a month's name as its number. */
function datePartsOf(text: string): number[] {
  const words = foldWords(text).trim().split(' ');
  const parts = words.map((word) => (/^\d+$/.test(word) ? Number(word) : monthNamed(word)));
  return parts.every((part) => part !== undefined) && /^[\p{L}\d ./-]+$/u.test(text) ? parts : [];
}

/** `3-4`, `1.10`, `2026-03` and `MARCH1` come back as whole dates, or as a day and a month's name. */
function isAsPartialDate(text: string, cell: string): boolean {
  const [wanted, found] = [datePartsOf(text), datePartsOf(cell)];
  const namesMonth = /^(\d{1,2}(-|\. )\p{L}{3}|\p{L}{3}[- ]\d\d)$/u.test(cell);
  const isWhole = found.length === 3 && Object.keys(readWrittenDate(cell).readings).length > 0;
  // With dots, spreadsheets write two digits for a day and a month. Anything else is a version.
  const isVersion = /^\d+\.\d+\.\d+$/.test(cell) && !/^\d\d\.\d\d\.|\d{4}$/.test(cell);
  if (wanted.length !== 2 || isVersion || !(isWhole || namesMonth)) return false;
  const rest = [...found];
  for (const part of wanted) {
    const at = rest.findIndex((other) => other === part || (part >= 1900 && other === part % 100));
    if (at === -1) return false;
    rest.splice(at, 1);
  }
  // A month of a year becomes its first day.
  return wanted.every((part) => part <= 31) || rest.every((part) => part === 1);
}

function isAsWholeDate(text: string, cell: string): boolean {
  if (datePartsOf(text.replace(/[T ]\d+:.*/, '')).length !== 3) return false;
  const [before, after] = [readWrittenDate(text), readWrittenDate(cell)];
  const days = Object.values(after.readings);
  const shapeOf = (date: string): string => date.replace(/\d/g, '0');
  const isSameDay = Object.values(before.readings).some((day) => days.includes(day));
  return isSameDay && before.time === after.time && shapeOf(text) !== shapeOf(cell);
}

function isAsTime(text: string, cell: string): boolean {
  const [before, after] = [text, cell].map((time) => readWrittenDate(`2000-01-01 ${time}`).time);
  return /^\d+:\d+:\d+/.test(cell) && before !== undefined && before === after;
}

/** Whether the cell is what a spreadsheet makes of this text. */
export function isLookalike(text: string, cell: string): boolean {
  if (text === cell || text.length > MAX_LENGTH || cell.length > MAX_LENGTH) return false;
  if (/^(true|false)$/i.test(text)) return TRUTH_VALUES[text.toLowerCase()]?.test(cell) === true;
  const tests = [isAsNumber, isAsAmount, isAsPartialDate, isAsWholeDate, isAsTime];
  return /\d/.test(text) && tests.some((test) => test(text, cell));
}

/** Where a comma marks decimals, a spreadsheet takes the point of `0.125` for a mark of thousands. */
export function lostItsPoint(number: number, cell: string): boolean {
  const text = String(number);
  return /^-?\d+\.\d{3}$/.test(text) && cell === String(Number(text.replace('.', '')));
}
