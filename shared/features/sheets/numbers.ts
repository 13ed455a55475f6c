import { isCurrencyCode, SIGNS } from './currencies.ts';
import type { Readings } from './readings.ts';

const WORD_SIGNS = SIGNS.filter((sign) => /^\p{L}+$/u.test(sign));
const UNIT = String.raw`(?:[A-Z]{0,2}\p{Sc}|[A-Za-z]{3}|(?:${WORD_SIGNS.join('|')})\.?)`;
const AMOUNT = new RegExp(
  String.raw`^(?<open>\()?(?<sign>[+-])? ?(?<before>${UNIT})? ?(?<inner>[+-]|\()? ?` +
    String.raw`(?<digits>[\d.,][\d.,' ]*?)(?<exponent>[eE][+-]?\d{1,3})?(?:[.,]-{1,2}|(?<trailing>-))?\)? ?(?<after>${UNIT})?\)?$`,
  'u',
);

/** An accounting format shows zero as a dash beside the currency. */
const DASH_FOR_ZERO = new RegExp(`^(?:(${UNIT}) ?-|- ?(${UNIT}))$`, 'u');
const MAX_LENGTH = 400;

/** Thousands are grouped by three, or in India by two before the last three. */
function styled(decimal: string, group: string): RegExp {
  const marks = `[${group}' ]`;
  return new RegExp(
    `^(\\d*|[1-9]\\d{0,2}(?:${marks}\\d{3})+|[1-9]\\d?(?:${marks}\\d{2})+${marks}\\d{3})(?:[${decimal}](\\d*))?$`,
  );
}

const STYLES = { point: styled('.', ','), comma: styled(',', '.') };

export interface Amount {
  readings: Readings<string>;
  /** A currency's code or sign, as it was written. */
  unit: string | undefined;
}

/** Reads a number as people write it: `1.234,56`, `€ 1,234.56`, `(12.50)`, `1'234.50 CHF`. */
export function readAmount(text: string, allowsAnyCode = false): Amount {
  const plain = text
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .replace(/\s+/g, ' ')
    .replace(/[−–—]/g, '-')
    .replace(/’/g, "'")
    .trim()
    .replace(DASH_FOR_ZERO, '$1$2 0');
  const found = plain.length < MAX_LENGTH ? AMOUNT.exec(plain)?.groups : undefined;
  const { open, sign, before, inner, digits = '', exponent = '', trailing, after } = found ?? {};
  const unit = before ?? after;
  const minuses = [open, sign, inner, trailing].filter((mark) => mark && mark !== '+').length;
  // "5 mio" and "5 kgs" are no amounts of money.
  const isWord = /^[a-z]{3}$/i.test(unit ?? '') && !isCurrencyCode(unit ?? '') && !SIGNS.includes(unit ?? '');
  const isUnknown = isWord && !(allowsAnyCode && unit === unit?.toUpperCase());
  const isUnbalanced = plain.includes('(') !== plain.includes(')');
  if (!/\d/.test(digits) || (before && after) || minuses > 1 || isUnknown || isUnbalanced)
    return { readings: {}, unit };

  const readings = Object.entries(STYLES).flatMap(([style, pattern]) => {
    const [, whole, fraction] = pattern.exec(digits.trim()) ?? [];
    if (whole === undefined) return [];
    const decimal = `${whole.replace(/\D/g, '') || '0'}${fraction ? `.${fraction}` : ''}`;
    return [[style, `${minuses > 0 ? '-' : ''}${decimal}${exponent}`]];
  });
  return { readings: Object.fromEntries(readings), unit };
}

/** Rounds as a spreadsheet does, by the decimal digits: 1.005 becomes 1.01. */
export function roundTo(number: number, places: number): number {
  const [digits, exponent] = Math.abs(number).toExponential().split('e');
  const whole = Math.round(Number(`${digits}e${Number(exponent) + places}`));
  return Math.sign(number) * Number(`${BigInt(whole)}e-${places}`) + 0;
}
