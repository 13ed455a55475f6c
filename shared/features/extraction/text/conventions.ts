import { mapValues } from '../../../util/collections.ts';
import { DAY } from '../../../util/time.ts';
import { type DecimalMark, decimalMarkIn } from './amounts.ts';
import { localCurrenciesIn } from './countries.ts';
import { currenciesIn } from './currencies.ts';
import { type DateInText, type DateOrder, datesIn } from './dates.ts';
import { languageOf } from './language.ts';
import { fold } from './layout.ts';

/** How a document writes its numbers and dates, as far as it gives that away. */
export interface Conventions {
  decimalMark: DecimalMark;
  dateOrder: DateOrder | undefined;
  /** The currencies of the countries that it shows signs of. */
  localCurrencies: string[];
  /** The currency that each shared sign, such as `$`, stands for. A sign is absent if that is in doubt. */
  signs: Record<string, string | undefined>;
}

const SHARED_SIGNS: Record<string, { currencies: string[]; usual?: string }> = {
  $: { currencies: ['USD', 'CAD', 'AUD', 'NZD', 'SGD', 'HKD', 'MXN', 'ARS', 'CLP', 'COP'], usual: 'USD' },
  Rs: { currencies: ['INR', 'PKR', 'LKR', 'NPR', 'MUR'], usual: 'INR' },
  kr: { currencies: ['SEK', 'NOK', 'DKK', 'ISK'] },
  '¥': { currencies: ['JPY', 'CNY'], usual: 'JPY' },
};

/** The countries of these write the month first, or in more than one way. */
const NOT_DAY_FIRST = ['USD', '$', 'CAD', 'PHP', 'JPY', 'CNY', '¥', 'KRW', 'TWD'];

export function likeliestCurrency(sign: string): string {
  return SHARED_SIGNS[sign]?.currencies[0] ?? sign;
}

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

/** A code that the document names settles a sign, and after that the country. */
function meaningsOfSigns(named: string[], local: string[], isEnglish: boolean): Conventions['signs'] {
  return mapValues(SHARED_SIGNS, ({ currencies, usual }) => {
    const among = (found: string[]): string[] => currencies.filter((code) => found.includes(code));
    const fitting = [among(named), among(local)].find(({ length }) => length > 0);
    if (!fitting) return isEnglish ? usual : undefined;
    return fitting.length === 1 || among(named).includes('USD') ? fitting[0] : undefined;
  });
}

export function conventionsOf(text: string): Conventions {
  const isEnglish = languageOf(text) === 'en';
  const decimalMark = decimalMarkIn(text) ?? (isEnglish ? '.' : ',');
  const localCurrencies = localCurrenciesIn(text);
  const named = currenciesIn(text)
    .filter(
      ({ written, start }) =>
        /\d/.test(text.slice(Math.max(0, start - 3), start + written.length + 3)) || written.length === 3,
    )
    .map(({ name }) => name);

  const dates = datesIn(text);
  const proven = new Set(dates.flatMap(({ proves }) => proves ?? []));
  const hasDots = dates.some(({ start, end }) => /^\d\d?\.\d\d?\./.test(text.slice(start, end)));
  const isAbroad = [...localCurrencies, ...named].some((currency) => !NOT_DAY_FIRST.includes(currency));
  const hasDayFirstTax = /\b(?:VAT|IBAN|GST)\b/.test(text) && !localCurrencies.includes('CAD');
  const isDayFirst = !isEnglish || hasDots || decimalMark === ',' || isAbroad || hasDayFirstTax;
  const isAmerican = localCurrencies.includes('USD') || (/\bSales Tax/i.test(text) && !isAbroad);
  let dateOrder = proven.size === 1 ? [...proven][0] : orderByTerms(fold(text), dates);
  if (proven.size === 0 && (!isEnglish || isAmerican !== isDayFirst)) {
    dateOrder ??= isDayFirst ? 'dayFirst' : 'monthFirst';
  }
  return {
    decimalMark,
    dateOrder,
    localCurrencies,
    signs: meaningsOfSigns(named, localCurrencies, isEnglish),
  };
}
