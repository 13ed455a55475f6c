/** Settles which sheets and rows of a book an import reads, and says so wherever that is not plain. */

import type { Warning } from '../../../contract/common.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { invalidField } from '../../../util/errors.ts';
import { listSome, quote } from '../../../util/text.ts';
import { type Book, isBlank, OPTIONS_SHEET, type RawRow, type RawSheet } from '../grid.ts';
import { displayOf } from '../shown-cells.ts';
import type { ReadOptions } from './book.ts';
import { type Header, headerIn, textsOf } from './header.ts';
import { isFileId } from './locate.ts';

export interface Table {
  sheet: RawSheet;
  header: Header;
  headerRow: RawRow;
  /** Those below the header that are not empty. */
  rows: RawRow[];
}

export function rowsBelow({ rows }: RawSheet, headerRow: RawRow): RawRow[] {
  const texts = textsOf(headerRow);
  // A header is repeated on each page of a report, and by a cell that is merged over two rows.
  const repeatsHeader = ({ cells }: RawRow): boolean =>
    texts.every((text, at) => text === displayOf(cells[at]).trim());
  return rows.filter(
    (row) => row.number > headerRow.number && !row.cells.every(isBlank) && !repeatsHeader(row),
  );
}

function tableIn(viewer: Viewer, sheet: RawSheet, options: ReadOptions): Table | undefined {
  const header = headerIn(viewer, sheet.rows, options);
  const headerRow = sheet.rows.find(({ number }) => number === header?.row);
  return header && headerRow && { sheet, header, headerRow, rows: rowsBelow(sheet, headerRow) };
}

/** Many a list has a column "ID" of its own. */
export function findsFiles({ header: { locators, match }, rows }: Table): boolean {
  if (match || locators.path !== undefined) return rows.length > 0;
  return rows.some(({ cells }) => isFileId(displayOf(cells[locators.id ?? -1]).trim()));
}

function columnsOf({ header }: Table): string {
  return JSON.stringify([Object.keys(header.locators).sort(), header.columns.map(({ name }) => name).sort()]);
}

/** The sheet that was asked for, or else those that can be seen. */
export function sheetsOffered({ sheets, origin }: Book, wanted: string | undefined): RawSheet[] {
  if (wanted === undefined || origin === 'csv') return sheets.filter(({ hidden }) => !hidden);
  const sheet =
    sheets.find(({ name }) => name === wanted) ??
    sheets.find(({ name }) => name?.toLowerCase() === wanted.toLowerCase());
  if (sheet) return [sheet];
  const names = listSome(sheets.map(({ name }) => quote(name)));
  throw invalidField(
    'sheet',
    'unknown_sheet',
    `There is no sheet ${quote(wanted)}. The workbook has ${names}.`,
  );
}

export function isOwnSheet({ origin }: Book, { name }: RawSheet): boolean {
  return origin === 'export' && name === OPTIONS_SHEET;
}

/** The first sheet that sets values of files, and then every other with the same columns. */
export function tablesIn(viewer: Viewer, book: Book, options: ReadOptions): Table[] {
  const tables = sheetsOffered(book, options.sheet).flatMap((sheet) => tableIn(viewer, sheet, options) ?? []);
  const withFields = tables.filter(({ header }) => header.columns.length > 0);
  const first = withFields.find(findsFiles) ?? withFields[0] ?? tables.find(findsFiles) ?? tables[0];
  if (!first) return [];
  return tables.filter(
    (table) => table === first || (columnsOf(table) === columnsOf(first) && findsFiles(table)),
  );
}

/** `3, 7 to 9` */
function spansOf(numbers: number[]): string {
  const spans: [number, number][] = [];
  for (const number of numbers) {
    const last = spans.at(-1);
    if (last?.[1] === number - 1) last[1] = number;
    else spans.push([number, number]);
  }
  return listSome(
    spans.map(([from, to]) => (from === to ? `${from}` : `${from} to ${to}`)),
    100,
  );
}

function aboutHiddenRows({ sheet, rows }: Table, isSkipped: boolean | undefined): Warning[] {
  const numbers = rows.filter(({ hidden }) => hidden).map(({ number }) => number);
  if (numbers.length === 0) return [];
  const rowsNamed = `The sheet ${quote(sheet.name)} hides ${numbers.length > 1 ? 'rows' : 'row'} ${spansOf(numbers)}.`;
  const outcome = isSkipped
    ? 'Hidden rows were left out.'
    : 'Hidden rows were read. Pass skipHidden to leave them out.';
  return [{ code: 'hidden_rows', detail: `${rowsNamed} ${outcome}` }];
}

function aboutLeftOut(sheet: RawSheet, wanted: string | undefined): Warning {
  const start = `The sheet ${quote(sheet.name)} was left out`;
  if (wanted !== undefined)
    return { code: 'sheet_left_out', detail: `${start}, since another was asked for.` };
  const cause = sheet.hidden ? 'it is hidden' : 'it has other columns, or names no file';
  return { code: 'sheet_left_out', detail: `${start}, since ${cause}. Pass its name as sheet to import it.` };
}

export function warningsAbout(book: Book, tables: Table[], { sheet, skipHidden }: ReadOptions): Warning[] {
  const leftOut = book.sheets.filter(
    (each) =>
      each.rows.length > 0 && !isOwnSheet(book, each) && !tables.some((table) => table.sheet === each),
  );
  const names = listSome(
    tables.map((table) => quote(table.sheet.name)),
    100,
  );
  const taken = tables.length > 1 ? `The sheets ${names} were read.` : `The sheet ${names} was read.`;
  return [
    ...(book.warnings ?? []),
    ...(tables.length + leftOut.length > 1 ? [{ code: 'sheets_read', detail: taken }] : []),
    ...leftOut.map((each) => aboutLeftOut(each, sheet)),
    ...tables.flatMap((table) => aboutHiddenRows(table, skipHidden)),
  ];
}
