import { CURRENCY } from './currencies.ts';

export type DecimalMark = '.' | ',';

export interface AmountInText {
  value: number;
  start: number;
  end: number;
  /** It has decimals or a currency beside it, so it is hardly a count or an id. */
  isMoney: boolean;
  isPercent: boolean;
}

const CURRENCY_BEFORE = new RegExp(`${CURRENCY} ?-? ?$`);
const CURRENCY_AFTER = new RegExp(`^ ?${CURRENCY}`);
const SIGN_BEFORE = new RegExp(`(?:^|[\\s:]|${CURRENCY})[-−](?:${CURRENCY} ?)?$`);
const BRACKET_BEFORE = new RegExp(`\\((?:${CURRENCY} ?)?$`);

const GROUPED = String.raw`[1-9]\d{0,2}(?:(?:,\d{2,3})*,\d{3}|(?:\.\d{3})+|(?:['’]\d{3})+|(?: \d{3})+)`;
const NUMBER = new RegExp(
  String.raw`(?<![\d/]|\d[.,:-])(?:(?:${GROUPED}|\d+)(?:[.,]\d{1,5})?|(?<![\w.,])\.\d\d)(?!\d|/(?!-)|[.,:-]\d)`,
  'g',
);

/** Only `1.234` and `1,234` can be read in two ways, and `mark` settles those. */
function toNumber(written: string, mark: DecimalMark): { value: number; hasDecimals: boolean } {
  const digits = written.replace(/[ '’]/g, '');
  const [, whole = digits, last = '', tail = ''] = /^(.*)([.,])(\d+)$/.exec(digits) ?? [];
  const isGroup =
    tail.length === 3 && (whole.includes(last) || (last !== mark && /^[1-9]\d{0,2}$/.test(whole)));
  const integer = whole.replace(/[.,]/g, '');
  if (tail === '' || isGroup) return { value: Number(integer + tail), hasDecimals: false };
  return { value: Number(`${integer}.${tail}`), hasDecimals: true };
}

export function amountsIn(text: string, mark: DecimalMark): AmountInText[] {
  return [...text.matchAll(NUMBER)].flatMap(({ 0: written, index: start }) => {
    const end = start + written.length;
    const before = text.slice(Math.max(0, start - 8), start);
    const after = text.slice(end, end + 8);
    const hasCurrency =
      CURRENCY_BEFORE.test(before) || CURRENCY_AFTER.test(after) || /^[.,/][-–]/.test(after);
    // A capital or two before cents are a currency that is not known, or was misread.
    const hasPrefix = /(?<!\p{L})[A-Z]{1,2}$/u.test(before) && /\.\d\d$/.test(written);
    if (/\p{L}-?$/u.test(before) && !hasCurrency && !hasPrefix) return [];

    const { value, hasDecimals } = toNumber(written, mark);
    const isPercent = /^ ?%/.test(after);
    const isBracketed = BRACKET_BEFORE.test(before) && after.startsWith(')');
    const isNegative = SIGN_BEFORE.test(before) || isBracketed || (hasDecimals && /^-(?: |$)/.test(after));
    const isMoney = !isPercent && (hasDecimals || hasCurrency);
    return [{ value: isNegative && value !== 0 ? -value : value, start, end, isMoney, isPercent }];
  });
}

/** The mark that most amounts with cents use, if any do. */
export function decimalMarkIn(text: string): DecimalMark | undefined {
  const marks = (text.match(NUMBER) ?? []).map((written) => /([.,])\d{2}$/.exec(written)?.[1]);
  const commas = marks.filter((mark) => mark === ',').length;
  const points = marks.filter((mark) => mark === '.').length;
  if (commas === points) return undefined;
  return commas > points ? ',' : '.';
}

/** Equal but for the cent that rounding may cost. */
export function nearly(one: number, other: number): boolean {
  return Math.abs(one - other) < 0.0151;
}

export function sumOf(amounts: number[]): number {
  return Math.round(amounts.reduce((sum, amount) => sum + amount, 0) * 1000) / 1000;
}
