import { amountsIn, nearly, sumOf } from '../text/amounts.ts';
import { asPrinted, type Candidate, DOUBTFUL, type Sheet } from './candidates.ts';
import type { LabelledAmount } from './labelled-amounts.ts';
import { netAndTax } from './net-and-tax.ts';
import { settle } from './settling.ts';
import type { TaxTable } from './tax-table.ts';
import type { AmountKind } from './vocabulary.ts';

export type Totals = Partial<Record<'total' | 'net' | 'tax', Candidate<number>>>;

const PROVEN = 0.97;
const ADDS_UP = 0.92;
const BY_LABEL = { rounded: 0.88, gross: 0.88, total: 0.84, due: 0.82 };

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
        // A tax is never as large as what it is charged on.
        if (net && Math.abs(tax.value) >= Math.abs(net.value + extra)) continue;
        if (!net || (tax.value === 0 && (net.kind !== 'net' || total.kind === 'net'))) continue;
        const proven = { total: candidate(total, PROVEN), tax: candidate(tax, PROVEN) };
        return [{ ...proven, net: candidate(net, extra === 0 ? PROVEN : DOUBTFUL) }];
      }
    }
    return [];
  };
  // Some countries call the final sum the "net amount".
  return [...ofKind(amounts, 'gross', 'total', 'due', 'rounded'), ...ofKind(amounts, 'net')].flatMap(prove);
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
    if (kind === 'paid' || kind === 'other' || kind === 'cash') return false;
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
  for (const kind of ['gross', 'total', 'due', 'rounded'] as const) {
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
    return candidate(best, isRepeated ? confidence : asPrinted(confidence, best.cell, best.written));
  }
  return undefined;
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

/** The sum that a summary of tax comes to, if it is printed as a total too. */
function totalByTaxTable(tables: TaxTable[], amounts: LabelledAmount[]): Candidate<number> | undefined {
  const sums = ofKind(amounts, 'gross', 'total', 'due', 'rounded', 'net');
  const fitting = sums.filter(({ value }) =>
    tables.some(({ net, tax }) => tax !== 0 && nearly(net + tax, value)),
  );
  const best = fitting.at(-1);
  const isExceeded =
    best &&
    ofKind(amounts, 'gross', 'total').some(({ value }) => Math.abs(value) > Math.abs(best.value) + 0.051);
  return best && !isExceeded ? candidate(best, PROVEN) : undefined;
}

/** Writes only what the document's own arithmetic supports, or what one clear label says and nothing contradicts. */
export function readTotals(sheet: Sheet, all: LabelledAmount[], tables: TaxTable[]): Totals {
  const inTable = ({ row, value }: LabelledAmount): boolean =>
    tables.some((table) => table.rows.has(row) && !nearly(value, table.net + table.tax));
  const amounts = all.filter((amount) => amount.kind === 'tax' || amount.kind === 'net' || !inTable(amount));

  const added = largest(byArithmetic(amounts), ({ total }) => total?.value ?? 0);
  const limit = Math.abs(added?.total?.value ?? 0) + 0.051;
  const isExceeded = ofKind(amounts, 'gross').some(({ value }) => Math.abs(value) > limit);
  const proven = isExceeded ? undefined : added;
  const byTable = totalByTaxTable(tables, amounts);
  const bySums = largest([proven?.total ?? [], byTable ?? []].flat(), ({ value }) => value);
  const total = settle(bySums ?? totalByLabel(sheet, amounts), amounts, sheet) ?? totalByPlainSum(sheet);

  const isOfTotal = proven?.total && total && Math.abs(proven.total.value - total.value) < 0.051;
  if (isOfTotal && proven.net?.confidence === PROVEN) return { ...proven, total };
  const parts = netAndTax(sheet, amounts, tables, total);
  return { total, net: parts.net, tax: isOfTotal ? proven.tax : parts.tax };
}
