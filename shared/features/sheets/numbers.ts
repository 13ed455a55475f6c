import type { Readings } from './readings.ts';

const UNIT = String.raw`(?:[A-Z]{0,2}\p{Sc}|[A-Za-z]{3}|Fr\.?|zł|Kč|kr\.?)`;
const AMOUNT = new RegExp(
  String.raw`^(?<open>\()?(?<sign>[+-])? ?(?<before>${UNIT})? ?(?<inner>[+-]|\()? ?` +
    String.raw`(?<digits>[\d.,][\d.,' ]*?)(?<exponent>[eE][+-]?\d{1,3})?(?:[.,]-{1,2}|(?<trailing>-))?\)? ?(?<after>${UNIT})?\)?$`,
  'u',
);
const MAX_LENGTH = 400;

/** Thousands are grouped by three, or in India by two before the last three. */
function styled(decimal: string, group: string): RegExp {
  const marks = `[${group}' ]`;
  return new RegExp(
    `^(\\d*|[1-9]\\d{0,2}(?:${marks}\\d{3})+|[1-9]\\d?(?:${marks}\\d{2})+${marks}\\d{3})(?:[${decimal}](\\d*))?$`,
  );
}

const STYLES = { point: styled('.', ','), comma: styled(',', '.') };
const CURRENCIES = new Set(Intl.supportedValuesOf('currency'));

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
    .replace(/[−–]/g, '-')
    .replace(/’/g, "'")
    .trim();
  const found = plain.length < MAX_LENGTH ? AMOUNT.exec(plain)?.groups : undefined;
  const { open, sign, before, inner, digits = '', exponent = '', trailing, after } = found ?? {};
  const unit = before ?? after;
  const minuses = [open, sign, inner, trailing].filter((mark) => mark && mark !== '+').length;
  // "5 mio" and "5 kgs" are no amounts of money.
  const isWord = /^[a-z]{3}$/i.test(unit ?? '') && !CURRENCIES.has(unit?.toUpperCase() ?? '');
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

/** The currencies that a sign is used for. The first is what it means unless the field or the file has another. */
const SIGNS: Record<string, string[]> = {
  '€': ['EUR'],
  '£': ['GBP', 'EGP'],
  $: ['USD', 'CAD', 'AUD', 'NZD', 'SGD', 'HKD', 'MXN', 'ARS', 'CLP', 'COP', 'TWD'],
  '¥': ['JPY', 'CNY'],
  '₹': ['INR'],
  '₩': ['KRW'],
  '₺': ['TRY'],
  '₪': ['ILS'],
  '₴': ['UAH'],
  '₽': ['RUB'],
  US$: ['USD'],
  CA$: ['CAD'],
  C$: ['CAD'],
  AU$: ['AUD'],
  A$: ['AUD'],
  NZ$: ['NZD'],
  HK$: ['HKD'],
  R$: ['BRL'],
  Fr: ['CHF'],
  zł: ['PLN'],
  Kč: ['CZK'],
};
const CROWNS = ['DKK', 'ISK', 'NOK', 'SEK'];

export function currencyOf(unit: string, usual: string | undefined): string | undefined {
  const sign = unit.replace(/\.$/, '');
  if (/^[a-z]{3}$/i.test(sign)) return sign.toUpperCase();
  const candidates = sign === 'kr' ? CROWNS : (SIGNS[sign] ?? []);
  if (usual !== undefined && candidates.includes(usual)) return usual;
  return sign === 'kr' ? undefined : candidates[0];
}
