/** Codes that are also words, or common abbreviations of something else. */
const NOT_CODES =
  /^(?:ALL|AMD|BAM|BOB|BSD|CUP|CUC|DOP|ERN|GEL|GIP|KGS|MOP|PGK|SOS|SDG|SRD|SSP|SLL|STD|SVC|TMT|TOP|WST|X[DS].)$/;
const CODES = Intl.supportedValuesOf('currency').filter((code) => !NOT_CODES.test(code));

/** A sign that several currencies share stands for itself: `$`, `kr`, `Rs` and `¥`. */
const SIGNS: Record<string, string> = {
  '€': 'EUR',
  '£': 'GBP',
  '₹': 'INR',
  '₩': 'KRW',
  '₺': 'TRY',
  '₽': 'RUB',
  '₴': 'UAH',
  '₪': 'ILS',
  '₱': 'PHP',
  '₦': 'NGN',
  '₫': 'VND',
  '฿': 'THB',
  '₨': 'Rs',
  '¥': '¥',
  $: '$',
};

const ABBREVIATIONS: Record<string, string> = {
  ...{ US$: 'USD', C$: 'CAD', CA$: 'CAD', A$: 'AUD', AU$: 'AUD', NZ$: 'NZD', R$: 'BRL' },
  ...{ S$: 'SGD', HK$: 'HKD', MX$: 'MXN', NT$: 'TWD' },
  ...{
    Euro: 'EUR',
    Euros: 'EUR',
    euro: 'EUR',
    euros: 'EUR',
    EURO: 'EUR',
    EUROS: 'EUR',
    Eur: 'EUR',
    eur: 'EUR',
  },
  ...{ usd: 'USD', gbp: 'GBP', chf: 'CHF', Fr: 'CHF', SFr: 'CHF', RM: 'MYR', Rp: 'IDR', RMB: 'CNY' },
  ...{ zł: 'PLN', Kč: 'CZK', Ft: 'HUF', lei: 'RON', TL: 'TRY', Dhs: 'AED', KSh: 'KES', Ksh: 'KES' },
  ...{ Rs: 'Rs', RS: 'Rs', kr: 'kr', Kr: 'kr', KR: 'kr' },
};

const words = [...Object.keys(ABBREVIATIONS), ...CODES].sort((one, other) => other.length - one.length);
const spelled = words.map((word) =>
  word.endsWith('$') ? word.replace('$', '\\$') : `${word}(?![A-Za-zÀ-ÿ])`,
);

/** A pattern for any currency. It tells capitals from small letters. */
export const CURRENCY = `(?:(?<![A-Za-zÀ-ÿ])(?:(?:Rs|RS|S?Fr|[Kk]r|Rp)\\.|${spelled.join('|')})|[${Object.keys(SIGNS).join('')}])`;

const ANY_CURRENCY = new RegExp(CURRENCY, 'g');

export interface CurrencyInText {
  /** A code, or a sign that several currencies share. */
  name: string;
  written: string;
  start: number;
}

export function currenciesIn(text: string): CurrencyInText[] {
  return [...text.matchAll(ANY_CURRENCY)].map(({ 0: written, index: start }) => {
    const bare = written.replace(/\.$/, '');
    return { name: SIGNS[bare] ?? ABBREVIATIONS[bare] ?? bare, written, start };
  });
}

export function withoutCurrencies(text: string): string {
  return text.replace(ANY_CURRENCY, ' ');
}
