const US_STATES =
  'A[KLRZ]|C[AOT]|D[CE]|FL|GA|HI|I[ADLN]|K[SY]|LA|M[ADEINOST]|N[CDEHJMVY]|O[HKR]|PA|RI|S[CD]|T[NX]|UT|V[AT]|W[AIVY]';
const US_STATE_NAMES =
  'Arizona|California|Colorado|Florida|Georgia|Illinois|Massachusetts|Michigan|New Jersey|New York|Ohio|Oregon|Pennsylvania|Texas|Utah|Virginia|Washington';

/** The addresses, legal forms, tax ids and dialling codes that give a country away, by its currency. */
const SIGNS: Record<string, RegExp[]> = {
  USD: [
    new RegExp(`[A-Za-z],? (?:${US_STATES}|${US_STATE_NAMES}),? \\d{5}(?:-\\d{4})?(?: {2}|,| US|$)`, 'm'),
    /\b(?:United States|U\.?S\.?A)\b/i,
  ],
  CAD: [/\b(?:Canada|HST|QST|TVQ)\b|\b[A-Z]\d[A-Z] \d[A-Z]\d\b/],
  AUD: [/\b(?:Australia|AUSTRALIA|ABN(?! A))\b|\b(?:NSW|VIC|QLD|TAS|ACT),? \d{4}\b|\+61\b|\.com\.au\b/],
  NZD: [/\b(?:New Zealand|Auckland)\b|\+64\b|\.co\.nz\b/i],
  SGD: [/\b(?:Singapore|Pte\.? Ltd)\b|\+65\b/i],
  HKD: [/\b(?:Hong Kong|Kowloon)\b|\+852\b/i],
  MXN: [/\b(?:RFC|S\.A\. de C\.V|CDMX)\b|\+52\b/],
  GBP: [
    /\b(?:United Kingdom|England|Scotland|Wales(?<!South Wales))\b|\b[A-Z]{1,2}\d[A-Z\d]? \d[ABD-HJLNP-UW-Z]{2}$|\+44\b|\.co\.uk\b/m,
  ],
  EUR: [
    /\b(?:Germany|Deutschland|Austria|France|Netherlands|Nederland|Belgi(?:um|que)|Spain|Italy|Italia|Ireland|Portugal|Finland|Luxembourg|Greece|SIRE[NT]|KvK|HRB|Amtsgericht)\b|España|Österreich|België/i,
    /\+(?:3[1-49]|4[39]|35[1-38])\b/,
  ],
  CHF: [/\b(?:Switzerland|Schweiz|Suisse|CHE-\d{3}|CH-\d{4})\b|\+41\b/],
  SEK: [/\b(?:Sweden|Sverige|Stockholm|Göteborg|Bankgiro)\b|\+46\b/i],
  NOK: [/\b(?:Norway|Norge|Oslo|MVA)\b|\+47\b/],
  DKK: [/\b(?:Denmark|Danmark|København|Copenhagen|CVR|ApS)\b|\+45\b/],
  PLN: [/\b(?:Poland|Polska|Warszawa|REGON)\b|\+48\b/],
  INR: [
    /\b(?:India|GSTIN|[CSI]GST|Mumbai|Delhi|Bangalore|Bengaluru|Chennai|Karnataka|Maharashtra)\b|\+91\b/i,
  ],
  PKR: [/\b(?:Pakistan|Karachi|Lahore|Islamabad)\b|\+92\b/i],
  LKR: [/\b(?:Sri Lanka|Colombo)\b|\+94\b/i],
  NPR: [/\b(?:Nepal|Kathmandu)\b|\+977\b/i],
  MUR: [/\bMauritius\b|\+230\b/i],
  MYR: [
    /\b(?:Malaysia|Sdn\W{0,2}Bhd|Selangor|Kuala ?Lumpur|Petaling|Johor|Penang)\b|\+60\b|\bJ(?:alan|ln)\b[^$]{0,120}\bGST/i,
  ],
  IDR: [/\b(?:Indonesia|Jakarta|NPWP)\b|\+62\b/i],
  THB: [/\b(?:Thailand|Bangkok)\b|\+66\b/i],
  AED: [/\b(?:United Arab Emirates|UAE|Dubai|Abu Dhabi)\b|\+971\b/i],
  ZAR: [/\b(?:South Africa|Johannesburg|Cape Town)\b|\+27\b|\.co\.za\b/i],
  BRL: [/\b(?:Bra[sz]il|CNPJ)\b|\+55\b/],
  JPY: [/\b(?:Japan|Tokyo|Osaka)\b|\+81\b/i],
  CNY: [/\b(?:China|Shanghai|Shenzhen|Beijing)\b|\+86\b/i],
};

/** The currencies of the countries that a document shows signs of. */
export function localCurrenciesIn(text: string): string[] {
  return Object.entries(SIGNS).flatMap(([currency, signs]) =>
    signs.some((sign) => sign.test(text)) ? [currency] : [],
  );
}
