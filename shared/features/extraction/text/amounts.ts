export type DecimalMark = '.' | ',';

export interface AmountInText {
  value: number;
  start: number;
  end: number;
  /** It has decimals or a currency beside it, so it is hardly a count or an id. */
  isMoney: boolean;
  isPercent: boolean;
}

const CODES =
  'EUR|USD|GBP|CHF|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|RON|JPY|CNY|INR|MXN|BRL|ZAR|SGD|HKD|AED|ARS|COP|CLP';
const SYMBOLS: Record<string, string> = {
  '€': 'EUR',
  EURO: 'EUR',
  EUROS: 'EUR',
  '£': 'GBP',
  '₹': 'INR',
  '¥': 'JPY',
  US$: 'USD',
  C$: 'CAD',
  CA$: 'CAD',
  A$: 'AUD',
  AU$: 'AUD',
  NZ$: 'NZD',
  R$: 'BRL',
};

export const CURRENCY = `(?:(?<![a-z])(?:${CODES}|euros?)(?![a-z])|(?:(?<![a-z])(?:US|CA?|AU?|NZ|R))?\\$|[€£₹¥])`;
const CURRENCY_BEFORE = new RegExp(`${CURRENCY} ?-? ?$`, 'i');
const CURRENCY_AFTER = new RegExp(`^ ?${CURRENCY}`, 'i');
const SIGN_BEFORE = new RegExp(`(?:^|[\\s:]|${CURRENCY})[-−](?:${CURRENCY} ?)?$`, 'i');
const BRACKET_BEFORE = new RegExp(`\\((?:${CURRENCY} ?)?$`, 'i');

const GROUPED = String.raw`[1-9]\d{0,2}(?:(?:,\d{2,3})*,\d{3}|(?:\.\d{3})+|(?:['’]\d{3})+|(?: \d{3})+)`;
const NUMBER = new RegExp(
  String.raw`(?<![\d/]|\d[.,:-])(?:${GROUPED}|\d+)(?:[.,]\d{1,5})?(?![\d/]|[.,:-]\d)`,
  'g',
);

/** The currencies that a text names, in order. A bare dollar sign stays `$`. */
export function currenciesIn(text: string): string[] {
  const found = text.match(new RegExp(CURRENCY, 'gi')) ?? [];
  return found.map((name) => SYMBOLS[name.toUpperCase()] ?? name.toUpperCase());
}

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
    const hasCurrency = CURRENCY_BEFORE.test(before) || CURRENCY_AFTER.test(after) || /^[.,][-–]/.test(after);
    if (/\p{L}-?$/u.test(before) && !hasCurrency) return [];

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
