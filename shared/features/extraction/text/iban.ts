import { countrySpecs, isValidIBAN } from 'ibantools';

export interface IbanInText {
  /** In capitals, without spaces. */
  value: string;
  start: number;
  end: number;
}

/** The IBANs whose length and check digits are right. */
export function ibansIn(text: string): IbanInText[] {
  return [...text.matchAll(/(?<![A-Z\d])[A-Z]{2}(?= ?\d\d)|(?<=IBAN)[A-Z]{2}/gi)].flatMap(
    ({ 0: country, index: start }) => {
      const length = countrySpecs[country.toUpperCase()]?.chars;
      const written =
        length && new RegExp(`^(?:[ .-]{0,2}[A-Z\\d]){${length}}`, 'i').exec(text.slice(start))?.[0];
      const value = written ? written.replace(/[ .-]/g, '').toUpperCase() : '';
      return written && isValidIBAN(value) ? [{ value, start, end: start + written.length }] : [];
    },
  );
}
