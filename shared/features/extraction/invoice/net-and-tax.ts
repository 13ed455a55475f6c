import { amountsIn, nearly, sumOf } from '../text/amounts.ts';
import { type Candidate, DOUBTFUL, type Sheet } from './candidates.ts';
import type { LabelledAmount } from './labelled-amounts.ts';
import type { TaxTable } from './tax-table.ts';

type Parts = Partial<Record<'net' | 'tax', Candidate<number>>>;

const FITS = 0.9;
const MOST_ROUNDING = 0.051;

/** The tax that is part of this total, as its rates show or the net amount that is printed somewhere. */
function includedTax(sheet: Sheet, taxes: LabelledAmount[], total: number): Parts | undefined {
  const printed = sheet.lines.flatMap(({ text }) =>
    amountsIn(text, sheet.decimalMark).flatMap(({ value, isMoney }) => (isMoney ? [{ value, text }] : [])),
  );
  for (const some of [taxes, ...taxes.map((tax) => [tax]).reverse()]) {
    const value = sumOf(some.map((tax) => tax.value));
    const gross = sumOf(
      some.map((tax) => (tax.rate ? (tax.value * (100 + tax.rate)) / tax.rate : Number.NaN)),
    );
    const net = printed.findLast((amount) => nearly(amount.value + value, total));
    const isSmallPart = value / total > 0 && value / total < 0.25;
    const isAll =
      some.length === taxes.length ||
      taxes.every((tax) => Math.abs(tax.value) <= Math.abs(value) || tax.value === net?.value);
    if (!isSmallPart || !(Math.abs(gross - total) < 0.15 * some.length || (net && isAll))) continue;
    const tax = { value, text: some.map(({ text }) => text).join('; '), confidence: FITS };
    return { tax, net: net && { ...net, confidence: FITS } };
  }
  return undefined;
}

/** The net amount and the tax of a total that their labels alone do not add up to. */
export function netAndTax(
  sheet: Sheet,
  amounts: LabelledAmount[],
  tables: TaxTable[],
  total: Candidate<number> | undefined,
): Parts {
  const taxes = amounts.filter(({ kind }) => kind === 'tax').slice(-12);
  const nets = amounts.filter(({ kind }) => kind === 'net');
  const offered = (amount: LabelledAmount | undefined, confidence: number): Candidate<number> | undefined =>
    amount && { value: amount.value, text: amount.text, confidence };
  const possibleTax = taxes.findLast(
    ({ value, rate }) => value !== rate && (!total || Math.abs(value) < Math.abs(total.value) / 2),
  );
  const doubtful = { net: offered(nets.at(-1), DOUBTFUL), tax: offered(possibleTax, DOUBTFUL) };
  if (!total) return doubtful;

  const confidence = Math.min(FITS, total.confidence);
  const table = tables.findLast(({ net, tax }) => Math.abs(net + tax - total.value) < MOST_ROUNDING);
  if (table) {
    const { net, tax, text } = table;
    return { net: { value: net, text, confidence }, tax: { value: tax, text, confidence } };
  }
  const untaxed = nets.findLast(({ value }) => nearly(value, total.value));
  if (taxes.every(({ value }) => value === 0)) {
    // On a till receipt the subtotal includes the tax.
    const isNet = untaxed && !amounts.some(({ kind }) => kind === 'cash' || kind === 'change');
    return {
      net: isNet ? offered(untaxed, confidence) : doubtful.net,
      tax: offered(taxes.at(-1), confidence),
    };
  }
  return { ...doubtful, ...includedTax(sheet, taxes, total.value) };
}
