import { DAY } from '../../../util/time.ts';
import { type DecimalMark, decimalMarkIn } from './amounts.ts';
import { type DateInText, type DateOrder, datesIn } from './dates.ts';
import { fold } from './layout.ts';

/** How a document writes its numbers and dates, as far as it gives that away. */
export interface Conventions {
  isEnglish: boolean;
  decimalMark: DecimalMark;
  dateOrder: DateOrder | undefined;
  /** The currency that `$` stands for. */
  dollar: string | undefined;
}

const ENGLISH =
  /\b(?:the|and|for|your|you|invoice|receipt|amount|due|tax|payment|bill|price|qty|thank|cash)\b/g;
const CONTINENTAL = new RegExp(
  `\\b(?:${[
    'und|der|fur|rechnung\\w*|betrag|summe|mwst|ust|datum|menge|vielen',
    'les|pour|votre|facture|montant|tva|ttc|prix|merci',
    'het|voor|uw|factuur\\w*|bedrag|btw|totaal|aantal',
    'por|para|factura|importe|iva|fecha|precio|gracias',
  ].join('|')})\\b`,
  'g',
);

const US_STATES =
  'A[KLRZ]|C[AOT]|D[CE]|FL|GA|HI|I[ADLN]|K[SY]|LA|M[ADEINOST]|N[CDEHJMVY]|O[HKR]|PA|RI|S[CD]|T[NX]|UT|V[AT]|W[AIVY]';
const US_ADDRESS = new RegExp(`[A-Za-z],? (?:${US_STATES}),? \\d{5}(?:-\\d{4})?(?: {2}|,| US|$)`, 'm');
const US_WORDS = /\b(?:United States|U\.?S\.?A\b|Sales Tax)/i;
const DAY_FIRST_SIGNS = /[£€₹]|\b(?:VAT|GBP|EUR|CHF|AUD|NZD|INR|ABN|GSTIN|IBAN)\b/;

const OTHER_DOLLARS: [RegExp, string][] = [
  [/\b(?:Canada|HST|QST|TVQ|CAD)\b|\b[A-Z]\d[A-Z] \d[A-Z]\d\b/, 'CAD'],
  [/\b(?:Australia|ABN|AUD)\b/, 'AUD'],
  [/\b(?:New Zealand|NZD)\b/, 'NZD'],
  [/\b(?:Singapore|SGD)\b/, 'SGD'],
  [/\b(?:Hong Kong|HKD)\b/, 'HKD'],
  [/\b(?:RFC|MXN)\b/, 'MXN'],
];

/** "Net 30" picks the order in which two of the dates lie 30 days apart. */
function orderByTerms(folded: string, dates: DateInText[]): DateOrder | undefined {
  const terms = /\bnet ?(\d{1,3})\b(?![.,]\d)|\b(\d{1,3}) days\b/.exec(folded);
  const span = Number(terms?.[1] ?? terms?.[2]) * DAY;
  const fitting = (['dayFirst', 'monthFirst'] as const).filter((order) => {
    const times = new Set(dates.map((date) => Date.parse(date[order])));
    return [...times].some((time) => times.has(time + span));
  });
  return fitting.length === 1 ? fitting[0] : undefined;
}

export function conventionsOf(text: string): Conventions {
  const folded = fold(text);
  const count = (words: RegExp): number => folded.match(words)?.length ?? 0;
  const isContinental = count(CONTINENTAL) > count(ENGLISH);
  const isAmerican = US_ADDRESS.test(text) || US_WORDS.test(text);
  const decimalMark = decimalMarkIn(text) ?? (isContinental ? ',' : '.');

  const dates = datesIn(text);
  const proven = new Set(dates.flatMap(({ proves }) => proves ?? []));
  const hasDots = dates.some(({ start, end }) => /^\d\d?\.\d\d?\./.test(text.slice(start, end)));
  const isDayFirst = isContinental || hasDots || decimalMark === ',' || DAY_FIRST_SIGNS.test(text);
  let dateOrder = proven.size === 1 ? [...proven][0] : orderByTerms(folded, dates);
  if (proven.size === 0 && (isContinental || isAmerican !== isDayFirst)) {
    dateOrder ??= isDayFirst ? 'dayFirst' : 'monthFirst';
  }

  const dollars = new Set(OTHER_DOLLARS.flatMap(([sign, code]) => (sign.test(text) ? [code] : [])));
  if (isAmerican || (dollars.size === 0 && !isContinental)) dollars.add('USD');
  const dollar = dollars.size === 1 ? [...dollars][0] : undefined;
  return { isEnglish: !isContinental, decimalMark, dateOrder, dollar: /\bUSD\b/.test(text) ? 'USD' : dollar };
}
