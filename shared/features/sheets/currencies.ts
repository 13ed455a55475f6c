import { own } from '../../util/collections.ts';

const CODES = new Set(Intl.supportedValuesOf('currency'));

/** Signs that several currencies share. The first is meant unless the file or the field has another. */
const SHARED_SIGNS: Record<string, string[]> = {
  '£': ['GBP', 'EGP'],
  $: ['USD', 'CAD', 'AUD', 'NZD', 'SGD', 'HKD', 'MXN', 'ARS', 'CLP', 'COP', 'TWD'],
  '¥': ['JPY', 'CNY'],
  lei: ['RON', 'MDL'],
  Lei: ['RON', 'MDL'],
};

/** Of these, none is the likeliest. */
const EVEN_SIGNS: Record<string, string[]> = {
  kr: ['DKK', 'ISK', 'NOK', 'SEK'],
  р: ['BYN', 'RUB'],
  Rs: ['INR', 'LKR', 'MUR', 'NPR', 'PKR'],
};

const SINGLE_SIGNS: Record<string, string> = {
  '€': 'EUR',
  '₹': 'INR',
  '₩': 'KRW',
  '₺': 'TRY',
  '₪': 'ILS',
  '₴': 'UAH',
  '₽': 'RUB',
  '฿': 'THB',
  '₫': 'VND',
  '₦': 'NGN',
  '₱': 'PHP',
  '₸': 'KZT',
  '₾': 'GEL',
  US$: 'USD',
  CA$: 'CAD',
  C$: 'CAD',
  AU$: 'AUD',
  A$: 'AUD',
  NZ$: 'NZD',
  HK$: 'HKD',
  MX$: 'MXN',
  NT$: 'TWD',
  R$: 'BRL',
  Fr: 'CHF',
  fr: 'CHF',
  SFr: 'CHF',
  zł: 'PLN',
  Kč: 'CZK',
  Ft: 'HUF',
  TL: 'TRY',
  RM: 'MYR',
  Rp: 'IDR',
  лв: 'BGN',
  грн: 'UAH',
  руб: 'RUB',
  円: 'JPY',
  원: 'KRW',
};

export const SIGNS = [SINGLE_SIGNS, SHARED_SIGNS, EVEN_SIGNS].flatMap(Object.keys);

export function isCurrencyCode(text: string): boolean {
  return CODES.has(text.toUpperCase());
}

export function bareSign(sign: string): string {
  return sign.normalize('NFKC').replace(/[.\s\p{Cf}]/gu, '');
}

/** The currency of a sign that only one has, or that is the likeliest wherever it stands. */
export function currencyAnywhere(sign: string): string | undefined {
  const bare = bareSign(sign);
  return own(SINGLE_SIGNS, bare) ?? (bare === '$' || bare === '¥' ? undefined : own(SHARED_SIGNS, bare)?.[0]);
}

/** `usual` is the currency that the file or the field has. It counts only if the sign can stand for it. */
export function currencyOf(unit: string, usual: string | undefined): string | undefined {
  const sign = bareSign(unit);
  const candidates = own(SHARED_SIGNS, sign) ?? own(EVEN_SIGNS, sign);
  if (usual !== undefined && candidates?.includes(usual)) return usual;
  if (candidates) return own(SHARED_SIGNS, sign)?.[0];
  return own(SINGLE_SIGNS, sign) ?? (/^[a-z]{3}$/i.test(sign) ? sign.toUpperCase() : undefined);
}

const signsByLocale = new Map<string, Map<string, string[]>>();

function signsIn(locale: string): Map<string, string[]> {
  const signOf = (currency: string): string => {
    const parts = new Intl.NumberFormat(locale, { style: 'currency', currency }).formatToParts(1);
    return bareSign(parts.find(({ type }) => type === 'currency')?.value ?? currency);
  };
  const signs = signsByLocale.get(locale) ?? Map.groupBy(CODES, signOf);
  signsByLocale.set(locale, signs);
  return signs;
}

/** What a sign means to the people of a locale: `$` is CAD in en-CA, and `kr` is NOK in nb-NO. */
export function currencyInLocale(sign: string, locale: string): string | undefined {
  try {
    if (Intl.NumberFormat.supportedLocalesOf(locale).length === 0) return undefined;
  } catch {
    return undefined;
  }
  const [only, other] =
    signsIn(new Intl.NumberFormat(locale).resolvedOptions().locale).get(bareSign(sign)) ?? [];
  if (only !== undefined && other === undefined) return only;
  // A currency's code begins with that of its country.
  const { region = '?' } = new Intl.Locale(locale).maximize();
  const candidates = own(SHARED_SIGNS, bareSign(sign)) ?? own(EVEN_SIGNS, bareSign(sign));
  return candidates?.find((code) => code.startsWith(region));
}
