import type { InvoicePart } from '../../../contract/extraction.ts';
import type { InvoiceLine } from '../findings.ts';
import { nearly, sumOf } from '../text/amounts.ts';
import { mentions } from '../text/labels.ts';
import { fold, type Line, type Spot } from '../text/layout.ts';
import { type Candidate, DOUBTFUL, doubted, type Sheet } from './candidates.ts';
import { readCurrency } from './currency.ts';
import { readDates } from './dates.ts';
import { readIdentifiers } from './identifiers.ts';
import { kindOfLabel, type LabelledAmount, labelledAmounts } from './labelled-amounts.ts';
import { readNumber } from './number.ts';
import { readParties } from './parties.ts';
import { readTable, type Table, type TableRules } from './table.ts';
import { labelledTaxTables, taxTablesIn } from './tax-table.ts';
import { readTotals } from './totals.ts';
import { CREDIT_NOTE, columnHeadings, INVOICE_WORD, OTHER_TITLE, SELF_BILLED } from './vocabulary.ts';

export type InvoiceCandidates = Partial<Record<InvoicePart | 'type' | 'lines', Candidate<unknown>>>;

const LINES_IN_HEAD = 20;

/** A row of the table has several figures, whatever its description says. */
export function isTotalsLine({ cells }: Line): boolean {
  const figures = cells.filter(({ text }) => /^\W*\d[\d.,' ]*\D{0,8}$/.test(text));
  const isLabel = (text: string): boolean =>
    ['net', 'gross', 'total', 'due', 'tax', 'rounded', 'rounding', 'change'].includes(
      kindOfLabel(text) ?? '',
    ) && text.split(' ').length < 6;
  const isCarry = cells.some(({ text }) => /^(?:ubertrag|carried|a reporter|suma y sigue)/.test(fold(text)));
  return (
    isCarry ||
    (figures.length < 3 && /\d/.test(cells.at(-1)?.text ?? '') && cells.some(({ text }) => isLabel(text)))
  );
}

const tableRules: TableRules = {
  partOf: (heading) => columnHeadings.find(([, words]) => words.test(fold(heading)))?.[0],
  isHeader: (parts) =>
    parts.includes('description') && parts.some((part) => ['net', 'unitPrice', 'quantity'].includes(part)),
  isEnd: isTotalsLine,
};

function linesFrom({ rows, text }: Table, amounts: LabelledAmount[]): Candidate<InvoiceLine[]> {
  // The only column of money may be headed "Price".
  const hasAmounts = rows.some(({ net }) => net !== undefined);
  const value = hasAmounts ? rows : rows.map(({ unitPrice, ...row }) => ({ ...row, net: unitPrice }));
  const sum = sumOf(value.map(({ net }) => Number(net ?? Number.NaN)));
  const addsUp = amounts.some((amount) => nearly(amount.value, sum));
  return { value, text, confidence: addsUp ? 0.9 : DOUBTFUL };
}

/** E-invoices state a credit note's amounts without a sign, so printed ones are read to match. */
function withoutSigns(found: InvoiceCandidates): InvoiceCandidates {
  const flip = (value: unknown): unknown => (typeof value === 'number' && value !== 0 ? -value : value);
  const flipped = { ...found };
  for (const part of ['total', 'net', 'tax'] as const) {
    const candidate = found[part];
    if (candidate) flipped[part] = { ...candidate, value: flip(candidate.value) };
  }
  const rows = found.lines?.value as InvoiceLine[] | undefined;
  if (found.lines)
    flipped.lines = { ...found.lines, value: rows?.map((row) => ({ ...row, net: flip(row.net) })) };
  return flipped;
}

/** A credit note often names the invoice that it corrects, even above its own title. */
function readType({ spots }: Sheet): Candidate<string> | undefined {
  const head = spots.filter(({ row, cell }) => row < LINES_IN_HEAD && cell.text.length < 100);
  const opensWith = ({ cell, line }: Spot, words: RegExp): boolean =>
    line.cells.length < 4 && fold(cell.text).search(words) === 0;
  const title =
    head.find((spot) => opensWith(spot, CREDIT_NOTE) && !/\d[.,]\d\d(?![.\d])/.test(spot.line.text)) ??
    head.find(({ cell }) => cell.text.length < 60 && mentions(cell.text, INVOICE_WORD)) ??
    head.find((spot) => opensWith(spot, INVOICE_WORD));
  if (!title) return undefined;
  const { text } = title.cell;
  const isCreditNote = mentions(text, CREDIT_NOTE) && !mentions(text, SELF_BILLED);
  return { value: isCreditNote ? 'creditNote' : 'invoice', confidence: 0.85, text };
}

/** Reads an invoice or receipt by its labels and layout. What is found in any other document is only suggested. */
export function readGenerally(sheet: Sheet): InvoiceCandidates {
  const table = readTable(sheet, tableRules);
  // On a till receipt the sums follow the goods without a break, and may be taken for rows.
  const isSum = ({ kind, row }: LabelledAmount): boolean =>
    kind !== 'other' && sheet.isScan && (sheet.lines[row]?.cells.length ?? 0) < 3;
  const amounts = labelledAmounts(sheet).filter((amount) => !table?.taken.has(amount.row) || isSum(amount));
  const totals = readTotals(sheet, amounts, [...taxTablesIn(sheet), ...labelledTaxTables(amounts)]);
  const isTillReceipt = amounts.some(({ kind }) => kind === 'cash' || kind === 'change');
  const type = readType(sheet);

  let found: InvoiceCandidates = {
    number: readNumber(sheet),
    ...readDates(sheet),
    ...readParties(sheet, isTillReceipt),
    ...readIdentifiers(sheet),
    ...totals,
    currency: readCurrency(sheet, totals.total?.text, isTillReceipt),
    lines: table && linesFrom(table, amounts),
    type,
  };
  if (type?.value === 'creditNote' && (totals.total?.value ?? 0) < 0) found = withoutSigns(found);

  const isOther =
    !type && sheet.spots.some(({ row, cell }) => row < LINES_IN_HEAD && OTHER_TITLE.test(fold(cell.text)));
  const hasSums = isTillReceipt || (totals.total?.confidence ?? 0) > DOUBTFUL;
  const isNamed =
    type !== undefined ||
    ((totals.total ?? found.number) !== undefined && mentions(sheet.text, INVOICE_WORD));
  const entries = Object.entries(found).filter(([, candidate]) => candidate !== undefined);
  if (!isOther && (isNamed || hasSums)) return Object.fromEntries(entries);
  const worthALook = entries.filter(([, { confidence }]) => totals.total !== undefined || confidence > 0.7);
  // The currency that it shows holds for whatever amount is read from it.
  const isShownCurrency = (part: string, { confidence }: Candidate<unknown>): boolean =>
    part === 'currency' && confidence > 0.8;
  return Object.fromEntries(
    worthALook.map(([part, candidate]) => [
      part,
      isShownCurrency(part, candidate) ? candidate : doubted(candidate),
    ]),
  );
}
