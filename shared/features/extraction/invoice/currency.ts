import { amountsIn } from '../text/amounts.ts';
import { likeliestCurrency } from '../text/conventions.ts';
import { type CurrencyInText, currenciesIn } from '../text/currencies.ts';
import { findLabels, quoteOf, standsAlone } from '../text/labels.ts';
import type { Spot } from '../text/layout.ts';
import { certaintyOf } from '../text/spans.ts';
import { bestOf, type Candidate, DOUBTFUL, doubted, type Sheet } from './candidates.ts';
import { CURRENCY_LABEL } from './vocabulary.ts';

const BY_COUNTRY = 0.8;

/** The code for a name, which may be a sign that several currencies share. */
function currencyNamed(name: string, { signs }: Sheet, confidence: number, text: string): Candidate<string> {
  if (!Object.hasOwn(signs, name)) return { value: name, confidence, text };
  const meant = signs[name];
  return { value: meant ?? likeliestCurrency(name), confidence: meant ? confidence - 0.05 : DOUBTFUL, text };
}

/** Beside an amount, in brackets, or in a heading. Elsewhere it may be a word, or a speck that OCR took for a sign. */
function isMeant({ cell, line }: Spot, { written, start }: CurrencyInText, sheet: Sheet): boolean {
  const isBeside = amountsIn(cell.text, sheet.decimalMark).some(
    (amount) =>
      amount.isMoney &&
      !/^0\d|\d{7}/.test(cell.text.slice(amount.start, amount.end)) &&
      Math.min(Math.abs(amount.start - start - written.length), Math.abs(start - amount.end)) < 3,
  );
  const isInMoneyLine = /\d[.,]\d\d(?!\d)/.test(line.text) && cell.text.endsWith(written);
  const isWellKnown = /^(?:EUR|Euros?|USD|GBP|CHF|CAD|AUD|MYR|INR)$/i.test(written);
  const isHeading = cell.text.includes(`(${written})`) || (cell.text === written && written.length > 1);
  return isBeside || isInMoneyLine || isWellKnown || isHeading;
}

/** The currency beside the total, or else the one that is labelled, named most, or the country's. */
export function readCurrency(
  sheet: Sheet,
  totalText = '',
  isTillReceipt = false,
): Candidate<string> | undefined {
  const [local, ...otherCountries] = sheet.localCurrencies;
  const shown = sheet.spots.flatMap((spot) =>
    currenciesIn(spot.cell.text)
      .filter((currency) => isMeant(spot, currency, sheet))
      .map(({ name, written }) => ({ name, written, isClear: certaintyOf(spot.cell, written) > 0.9 })),
  );
  const groups = [...Map.groupBy(shown, ({ name }) => currencyNamed(name, sheet, 1, '').value).values()];
  const [most = [], second = []] = groups.sort((one, other) => other.length - one.length);

  const named = (name: string | undefined, confidence: number, text: string): Candidate<string>[] => {
    if (name === undefined) return [];
    // Tills print a dollar sign in many countries that have no dollar.
    if (name === '$' && isTillReceipt && local && otherCountries.length === 0)
      return [{ value: local, confidence: BY_COUNTRY, text }];
    const candidate = currencyNamed(name, sheet, confidence, text);
    const same = shown.filter((currency) => currency.name === name);
    const isLoneSign = sheet.isScan && same.length < 2 && same.every(({ written }) => written.length === 1);
    if (!isLoneSign || sheet.localCurrencies.includes(candidate.value)) return [candidate];
    // One character is easily misread, so it gives way to anything else that the document shows.
    const isUnopposed = local === undefined && groups.length < 2 && same.some(({ isClear }) => isClear);
    return [isUnopposed ? candidate : doubted(candidate)];
  };
  const labelled = findLabels(sheet.spots, CURRENCY_LABEL)
    .filter(standsAlone)
    .flatMap((label) =>
      label.neighbours.flatMap((neighbour) => {
        const name = neighbour.text.length < 24 ? currenciesIn(neighbour.text)[0]?.name : undefined;
        return named(name, 0.9, quoteOf(label, neighbour));
      }),
    );
  const isClearLead = second.length === 0 || most.length >= 4 * second.length;
  const best = bestOf([
    ...named(currenciesIn(totalText).at(-1)?.name, 0.95, totalText),
    ...labelled.slice(0, 1),
    ...named(most[0]?.name, isClearLead ? 0.87 : DOUBTFUL, most[0]?.written ?? ''),
  ]);
  if (best || local === undefined || otherCountries.length > 0) return best;
  return {
    value: local,
    confidence: BY_COUNTRY,
    text: 'No currency is printed. This is that of its country.',
  };
}
