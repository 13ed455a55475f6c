import type { InvoicePart } from '../../../contract/extraction.ts';
import type { InvoiceLine } from '../findings.ts';
import { nearly, sumOf } from '../text/amounts.ts';
import { mentions } from '../text/labels.ts';
import { fold, type Line } from '../text/layout.ts';
import { type Candidate, DOUBTFUL, type Sheet } from './candidates.ts';
import { readCurrency } from './currency.ts';
import { readDates } from './dates.ts';
import { readIdentifiers } from './identifiers.ts';
import { kindOfLabel, type LabelledAmount, labelledAmounts } from './labelled-amounts.ts';
import { readNumber } from './number.ts';
import { readParties } from './parties.ts';
import { readTable, type Table, type TableRules } from './table.ts';
import { readTotals } from './totals.ts';
import { CREDIT_NOTE, columnHeadings, INVOICE_WORD, OTHER_TITLE } from './vocabulary.ts';

export type InvoiceCandidates = Partial<Record<InvoicePart | 'type' | 'lines', Candidate<unknown>>>;

const LINES_IN_HEAD = 20;

/** A row of the table has several figures, whatever its description says. */
export function isTotalsLine({ cells }: Line): boolean {
  const figures = cells.filter(({ text }) => /^\W*\d[\d.,' ]*\D{0,8}$/.test(text));
  const isLabel = (text: string): boolean =>
    ['net', 'gross', 'total', 'due', 'tax'].includes(kindOfLabel(text) ?? '') && text.split(' ').length < 6;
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

/** Reads an invoice or receipt by its labels and layout. */
export function readGenerally(sheet: Sheet): InvoiceCandidates {
  const table = readTable(sheet, tableRules);
  const amounts = labelledAmounts(sheet).filter(({ row }) => !table?.taken.has(row));
  const totals = readTotals(sheet, amounts);
  const head = sheet.spots.filter(({ row }) => row < LINES_IN_HEAD).map(({ cell }) => cell.text);
  const title = head.find((text) => text.length < 60 && mentions(text, INVOICE_WORD));
  const isCreditNote = title !== undefined && mentions(title, CREDIT_NOTE);

  let found: InvoiceCandidates = {
    number: readNumber(sheet),
    ...readDates(sheet),
    ...readParties(sheet),
    ...readIdentifiers(sheet),
    ...totals,
    currency: readCurrency(sheet, totals.total?.text),
    lines: table && linesFrom(table, amounts),
    type: title
      ? { value: isCreditNote ? 'creditNote' : 'invoice', confidence: 0.85, text: title }
      : undefined,
  };
  if (isCreditNote && (totals.total?.value ?? 0) < 0) found = withoutSigns(found);

  const isNamed = mentions(sheet.text, INVOICE_WORD);
  if (!totals.total && !(isNamed && found.number)) return {};
  const isOther = title === undefined && head.some((text) => OTHER_TITLE.test(fold(text)));
  const isInvoice = !isOther && (isNamed || (totals.total?.confidence ?? 0) > DOUBTFUL);
  const entries = Object.entries(found).filter(([, candidate]) => candidate !== undefined);
  return Object.fromEntries(
    entries.map(([part, candidate]) => [
      part,
      isInvoice ? candidate : { ...candidate, confidence: Math.min(candidate.confidence, DOUBTFUL) },
    ]),
  );
}
