import { amountsIn, nearly, sumOf } from '../text/amounts.ts';
import { asPrinted, type Candidate, DOUBTFUL, type Sheet } from './candidates.ts';
import type { LabelledAmount } from './labelled-amounts.ts';
import type { AmountKind } from './vocabulary.ts';

export type Totals = Partial<Record<'total' | 'net' | 'tax', Candidate<number>>>;

const PROVEN = 0.97;
const ADDS_UP = 0.92;
const BY_LABEL = { gross: 0.88, total: 0.84, due: 0.82 };

/** The totals stand at the end, and this keeps the search for sums small. */
const MOST_OF_A_KIND = 12;

function ofKind(amounts: LabelledAmount[], ...kinds: AmountKind[]): LabelledAmount[] {
  return amounts.filter(({ kind }) => kinds.includes(kind)).slice(-MOST_OF_A_KIND);
}

function sumOfAll(amounts: { value: number }[]): number {
  return sumOf(amounts.map(({ value }) => value));
}

function candidate({ value, text }: { value: number; text: string }, confidence: number): Candidate<number> {
  return { value, text, confidence };
}

/** Each amount of tax alone, and each run of them added up, for invoices with several rates. */
function possibleTaxes(amounts: LabelledAmount[]): { value: number; text: string }[] {
  const taxes = ofKind(amounts, 'tax');
  const runs = taxes.flatMap((_tax, from) =>
    taxes.slice(from).map((_last, more) => taxes.slice(from, from + more + 1)),
  );
  return runs
    .sort((one, other) => one.length - other.length)
    .map((run) => ({ value: sumOfAll(run), text: run.map(({ text }) => text).join('; ') }));
}

/** The totals for which net plus tax, with or without shipping and discounts, works out. */
function byArithmetic(amounts: LabelledAmount[]): Totals[] {
  const plus = sumOfAll(ofKind(amounts, 'plus'));
  const less = sumOf(ofKind(amounts, 'less').map(({ value }) => Math.abs(value)));
  const nets = ofKind(amounts, 'net', 'total', 'gross');
  const taxes = possibleTaxes(amounts);
  const prove = (total: LabelledAmount): Totals[] => {
    for (const extra of new Set([0, plus - less, plus, -less])) {
      for (const tax of taxes) {
        const net = nets.find((one) => one !== total && nearly(one.value + extra + tax.value, total.value));
        if (!net || (tax.value === 0 && (net.kind !== 'net' || total.kind === 'net'))) continue;
        const proven = { total: candidate(total, PROVEN), tax: candidate(tax, PROVEN) };
        return [{ ...proven, net: candidate(net, extra === 0 ? PROVEN : DOUBTFUL) }];
      }
    }
    return [];
  };
  // Some countries call the final sum the "net amount".
  return [...ofKind(amounts, 'gross', 'total', 'due'), ...ofKind(amounts, 'net')].flatMap(prove);
}

function largest<T>(items: T[], sizeOf: (item: T) => number): T | undefined {
  return items.toSorted((one, other) => Math.abs(sizeOf(other)) - Math.abs(sizeOf(one)))[0];
}

/** Whether the amounts that stand right above a total add up to it, whatever they are called. */
function endsColumn(
  { lines, decimalMark }: Sheet,
  total: LabelledAmount,
  amounts: LabelledAmount[],
): boolean {
  const sums = { all: 0, withoutTax: 0 };
  for (let row = total.row - 1; row >= Math.max(0, total.row - MOST_OF_A_KIND); row--) {
    const printed =
      amountsIn(lines[row]?.text ?? '', decimalMark).findLast(({ isMoney }) => isMoney)?.value ?? 0;
    const kind = amounts.findLast((amount) => amount.row === row)?.kind;
    if (kind === 'paid' || kind === 'other') return false;
    const value = kind === 'less' ? -Math.abs(printed) : printed;
    sums.all += value;
    if (kind !== 'tax') sums.withoutTax += value;
    if (nearly(sums.all, total.value) || nearly(sums.withoutTax, total.value)) return true;
  }
  return false;
}

function totalByLabel(sheet: Sheet, amounts: LabelledAmount[]): Candidate<number> | undefined {
  const paid = ofKind(amounts, 'paid').filter(({ value }) => value !== 0);
  const nets = ofKind(amounts, 'net');
  for (const kind of ['gross', 'total', 'due'] as const) {
    const rivals = ofKind(amounts, kind).filter(({ value }) => value !== 0);
    const best = largest(rivals, ({ value }) => value);
    if (!best) continue;
    const others = ofKind(amounts, 'gross', 'total', 'due').filter((other) => other !== best);
    const isLargest = others.every(({ value }) => Math.abs(value) <= Math.abs(best.value));
    if (kind !== 'due' && (isLargest || kind === 'gross') && endsColumn(sheet, best, amounts))
      return candidate(best, ADDS_UP);
    const isRepeated = [...others, ...paid].some(({ value }) =>
      nearly(Math.abs(value), Math.abs(best.value)),
    );
    const isLast = best === rivals.at(-1);
    const isRemainder = kind === 'due' && paid.length > 0 && !isRepeated;
    // Net and tax are both there, and do not add up to this.
    const isRefuted =
      nets.length > 0 &&
      ofKind(amounts, 'tax').length > 0 &&
      !nets.some(({ value }) => nearly(value, best.value));
    const isSound = (isLast || isRepeated) && isLargest && !isRemainder && (isRepeated || !isRefuted);
    const confidence = isSound ? BY_LABEL[kind] : DOUBTFUL;
    return candidate(best, isRepeated ? confidence : asPrinted(confidence, best.cell));
  }
  return undefined;
}

/** On a receipt the tax is part of the total, and its rate shows whether it was read rightly. */
function taxByLabel(amounts: LabelledAmount[], total: number | undefined): Candidate<number> | undefined {
  const taxes = ofKind(amounts, 'tax');
  const last = taxes.at(-1);
  if (!last) return undefined;
  const gross = sumOf(taxes.map(({ value, rate }) => (rate ? (value * (100 + rate)) / rate : Number.NaN)));
  if (total !== undefined && Math.abs(gross - total) < 0.15 * taxes.length) {
    return { value: sumOfAll(taxes), text: taxes.map(({ text }) => text).join('; '), confidence: 0.9 };
  }
  return candidate(last, DOUBTFUL);
}

/** With no label to go by: the largest amount, if two others add up to it. */
function totalByPlainSum({ spots, decimalMark }: Sheet): Candidate<number> | undefined {
  const amounts = spots
    .flatMap(({ cell, line }) =>
      amountsIn(cell.text, decimalMark).map((amount) => ({ ...amount, text: line.text })),
    )
    .filter(({ isMoney, value }) => isMoney && value > 0)
    .slice(-10 * MOST_OF_A_KIND);
  const top = largest(amounts, ({ value }) => value);
  const isSum = amounts.some((one) =>
    amounts.some((other) => top && one !== other && nearly(one.value + other.value, top.value)),
  );
  return top && isSum ? candidate(top, DOUBTFUL) : undefined;
}

export function readTotals(sheet: Sheet, amounts: LabelledAmount[]): Totals {
  const proven = largest(byArithmetic(amounts), ({ total }) => total?.value ?? 0);
  if (proven?.total) {
    const limit = Math.abs(proven.total.value) + 0.02;
    const isExceeded = ofKind(amounts, 'gross').some(({ value }) => Math.abs(value) > limit);
    if (!isExceeded) return proven;
  }
  const total = totalByLabel(sheet, amounts) ?? totalByPlainSum(sheet);
  const net = ofKind(amounts, 'net').at(-1);
  return { total, tax: taxByLabel(amounts, total?.value), net: net && candidate(net, DOUBTFUL) };
}
