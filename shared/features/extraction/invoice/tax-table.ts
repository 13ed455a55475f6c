import { amountsIn, nearly, sumOf } from '../text/amounts.ts';
import { mentions } from '../text/labels.ts';
import type { Line } from '../text/layout.ts';
import type { Sheet } from './candidates.ts';
import type { LabelledAmount } from './labelled-amounts.ts';
import { TAX_WORD } from './vocabulary.ts';

/** A summary with a row for each rate of tax, added up. */
export interface TaxTable {
  net: number;
  tax: number;
  text: string;
  /** The indexes of its lines, with the one that sums them up. */
  rows: Set<number>;
}

interface TaxRow {
  row: number;
  net: number;
  tax: number;
}

const MAX_RATE = 30;
const LINES_FROM_HEADING = 5;

/** A row shows an amount, a rate and the tax at that rate. The amount is net, or gross on a receipt. */
function taxRowIn(line: Line, row: number, { decimalMark }: Sheet): TaxRow | undefined {
  const figures = line.cells.flatMap(({ text }) => amountsIn(text, decimalMark));
  const money = figures.filter(({ isMoney }) => isMoney);
  if (money.length < 2 || figures.length > 7) return undefined;
  const rates = figures.filter(({ value }) => value >= 0 && value <= MAX_RATE);
  for (const isGross of [false, true]) {
    for (const rate of rates.toSorted((one, other) => Number(other.isPercent) - Number(one.isPercent))) {
      if (rate.value === 0 && !rate.isPercent && rates.some(({ isPercent }) => isPercent)) continue;
      for (const base of money.filter((figure) => figure !== rate && figure.value !== 0).reverse()) {
        const due = (base.value * rate.value) / (isGross ? 100 + rate.value : 100);
        const isTax = (figure: (typeof money)[number]): boolean =>
          figure !== base &&
          figure !== rate &&
          Math.abs(figure.value - due) < 0.026 &&
          (figure.value !== 0 || rate.value === 0);
        const tax = money.findLast(isTax)?.value;
        const isZeroRow =
          rate.value === 0 && !rate.isPercent && new Set(money.map(({ value }) => value)).size > 2;
        if (tax !== undefined && !isZeroRow)
          return { row, tax, net: isGross ? sumOf([base.value, -tax]) : base.value };
      }
    }
  }
  return undefined;
}

function tableOf(run: TaxRow[], sheet: Sheet): TaxTable {
  const [net, tax] = [sumOf(run.map((row) => row.net)), sumOf(run.map((row) => row.tax))];
  const rows = new Set(run.map(({ row }) => row));
  const text = run.map(({ row }) => sheet.lines[row]?.text).join('; ');
  const next = (run.at(-1)?.row ?? 0) + 1;
  const below = amountsIn(sheet.lines[next]?.text ?? '', sheet.decimalMark).map(({ value }) => value);
  const isShown = (sum: number): boolean => below.some((value) => nearly(value, sum));
  if (below.length > 1 && isShown(net) && isShown(tax) && !isShown(net + tax)) rows.add(next);
  return { net, tax, text, rows };
}

/** Every run of such rows near a word for tax. Rows of goods can look the same, so the caller checks the sums. */
export function taxTablesIn(sheet: Sheet): TaxTable[] {
  const runs: TaxRow[][] = [];
  for (const [index, line] of sheet.lines.entries()) {
    const row = taxRowIn(line, index, sheet);
    const near = sheet.lines.slice(Math.max(0, index - LINES_FROM_HEADING), index + 1);
    if (!row || !near.some(({ text }) => mentions(text, TAX_WORD))) continue;
    const run = runs.at(-1);
    if (run && index - (run.at(-1)?.row ?? 0) <= 2) run.push(row);
    else runs.push([row]);
  }
  return runs.map((run) => tableOf(run, sheet));
}

/** The same summary in another form: a net amount and a tax for each rate, each with a label that names the rate. */
export function labelledTaxTables(amounts: LabelledAmount[]): TaxTable[] {
  const rated = amounts.filter(
    ({ kind, rate }) => rate !== undefined && ['net', 'tax', 'gross', 'total'].includes(kind),
  );
  const [nets = [], taxes = []] = ['net', 'tax'].map((wanted) => rated.filter(({ kind }) => kind === wanted));
  const rates = new Set(nets.map(({ rate }) => rate));
  if (rates.size < 2 || rates.size !== nets.length || taxes.length > nets.length) return [];
  const [net = 0, tax = 0] = [nets, taxes].map((some) => sumOf(some.map(({ value }) => value)));
  const text = [...nets, ...taxes].map((amount) => amount.text).join('; ');
  return [{ net, tax, text, rows: new Set(rated.map(({ row }) => row)) }];
}
