import { type AmountInText, amountsIn } from '../text/amounts.ts';
import { withoutCurrencies } from '../text/currencies.ts';
import { mentions } from '../text/labels.ts';
import { type Cell, fold, type Spot, spotBelow } from '../text/layout.ts';
import type { Sheet } from './candidates.ts';
import { type AmountKind, amountLabels, HYPOTHETICAL } from './vocabulary.ts';

export interface LabelledAmount {
  kind: AmountKind;
  value: number;
  /** A percentage in the label. */
  rate: number | undefined;
  text: string;
  /** The figure as it is printed. */
  written: string;
  /** It has decimals or a currency. */
  isMoney: boolean;
  cell: Cell;
  row: number;
}

const MAX_LABEL_WORDS = 7;
const MAX_RATE = 30;

function wordsIn(text: string): string[] {
  return withoutCurrencies(text).match(/\p{L}[\p{L}.]+/gu) ?? [];
}

export function kindOfLabel(label: string): AmountKind | undefined {
  if (wordsIn(label).length > MAX_LABEL_WORDS) return undefined;
  const folded = fold(label);
  const kind = amountLabels.find(([, words]) => folded.search(words) !== -1)?.[0];
  // "incl. 19% VAT" names the tax itself, and "Total incl. VAT" the total.
  if (
    kind === 'gross' &&
    /^\W*(?:in[ck]l|dont|davon|waarvan|(?:iva|vat|tax|gst)\W+incl)|includes|included in/.test(folded)
  )
    return 'tax';
  if (kind === 'due' && /^\W*(?:total )?(?:gst|vat|tax) (?:amount |amt )?payable/.test(folded)) return 'tax';
  return kind === 'paid' && /^total (?:paid|paye|pagado)|^totaal betaald/.test(folded) ? 'due' : kind;
}

/** The words before an amount: in its own cell, or else in the nearest cell to the left that has any. */
function labelBefore({ line, cell }: Spot, amounts: AmountInText[], index: number): string {
  const start = amounts[index]?.start;
  const own = cell.text.slice(amounts[index - 1]?.end ?? 0, start);
  if (kindOfLabel(own)) return own;
  const leftwards = line.cells.slice(0, line.cells.indexOf(cell)).map(({ text }) => text);
  const parts = [...leftwards, cell.text.slice(0, start)];
  const from = parts.findLastIndex((text) => wordsIn(text).length > 0);
  if (from === -1) return '';
  // Wide type splits a label into cells, and OCR makes a word of a currency that it misreads.
  const earlier = parts[from - 1] ?? '';
  const isSplit =
    cell.certainty !== undefined && !/\d/.test(earlier) && wordsIn(parts[from] ?? '').join('').length < 6;
  return parts.slice(isSplit ? Math.max(0, from - 1) : from).join(' ');
}

/** With words to its left an amount is more often in a table, and what is above it a column's heading. */
function labelAbove(spot: Spot, beside: string): string {
  const above = spotBelow(spot, -1);
  if (!above || wordsIn(spot.cell.text).length > 0 || /\d[.,]\d\d(?!\d| ?%)/.test(above.cell.text)) return '';
  return beside === '' || above.line.cells.length < 3 ? above.cell.text : '';
}

/** A figure whose label or heading says that it is a rate, as in "VAT rate 19,00" or under "VAT %". */
function isRate(spot: Spot, value: number, label: string): boolean {
  const headings = [label, spotBelow(spot, -1)?.cell.text ?? ''].map(fold);
  const namesRate = (text: string): boolean =>
    !/\d/.test(text) && /%|\brate\b|satz\b|\btaux\b|\btarief\b|\btipo\b/.test(text);
  return value <= MAX_RATE && headings.some(namesRate);
}

function amountsAt(spot: Spot, sheet: Sheet): LabelledAmount[] {
  const { cell, row } = spot;
  if (mentions(cell.text, HYPOTHETICAL)) return [];
  const all = amountsIn(cell.text, sheet.decimalMark).filter(({ isPercent }) => !isPercent);
  const isBareNumber =
    all.length === 1 && /^[\d.,' ]{1,9}$/.test(cell.text) && cell === spot.line.cells.at(-1);
  const amounts = all.filter(({ isMoney }) => isMoney || isBareNumber);
  return amounts.flatMap(({ value, start, end, isMoney }, index) => {
    const beside = labelBefore(spot, amounts, index);
    const label = kindOfLabel(beside) ? beside : labelAbove(spot, beside);
    const kind = kindOfLabel(label);
    // A whole number after "VAT" or "Net" is an id or a number of days.
    if (!kind || (!isMoney && (kind === 'tax' || kind === 'net' || label !== beside))) return [];
    const rate = amountsIn(label, sheet.decimalMark).find(({ isPercent }) => isPercent)?.value;
    const written = cell.text.slice(start, end);
    if (kind === 'tax' && isRate(spot, value, label)) return [];
    return [
      { kind, value, rate, written, isMoney, text: `${label.trim()} ${cell.text.slice(start)}`, cell, row },
    ];
  });
}

/** A row of tax also shows what the tax is charged on, and may end with the sum of both. */
function taxAmong(row: LabelledAmount[]): LabelledAmount[] {
  const bySize = row.toSorted((one, other) => Math.abs(one.value) - Math.abs(other.value));
  return row.at(-1) === bySize.at(-1) ? bySize.slice(0, 1) : row.slice(-1);
}

export function labelledAmounts(sheet: Sheet): LabelledAmount[] {
  const all = sheet.spots.flatMap((spot) => amountsAt(spot, sheet));
  const taxRows = Map.groupBy(
    all.filter(({ kind }) => kind === 'tax'),
    ({ row }) => row,
  );
  const taxes = new Set([...taxRows.values()].flatMap(taxAmong));
  // Where sums have cents, a whole number is a count, such as of points or items.
  const hasCents = all.some(({ kind, written }) => kind !== 'other' && /[.,]\d\d$/.test(written));
  return all.filter(
    (amount) =>
      (amount.kind !== 'tax' || taxes.has(amount)) && (amount.isMoney || !hasCents || amount.value === 0),
  );
}
