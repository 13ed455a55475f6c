import type { ImportQuery } from '../../../contract/sheets.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { DELIMITERS, parseCsv } from '../formats/csv.ts';
import { decodeText } from '../formats/text.ts';
import { isWorkbook, readWorkbook } from '../formats/workbook.ts';
import type { Book, RawRow } from '../grid.ts';
import { firstRowsOf, HEADER_WITHIN, headerIn, sizeOf } from './header.ts';

export type ReadOptions = Omit<ImportQuery, 'share' | 'dryRun'>;

/** How many delimiters there are in the rows that all have the commonest number of them. */
function evennessOf(rows: RawRow[]): number {
  const byWidth = Map.groupBy(firstRowsOf(rows), ({ cells }) => cells.length);
  return Math.max(0, ...Array.from(byWidth, ([width, alike]) => (width - 1) * alike.length));
}

/** The one under which the header makes the most sense, or else the rows. */
function delimiterOf(viewer: Viewer, text: string, options: ReadOptions): string {
  const tries = DELIMITERS.map((delimiter) => {
    const rows = parseCsv(text, delimiter, 2 * HEADER_WITHIN);
    const header = headerIn(viewer, rows, options);
    return { delimiter, sense: header ? sizeOf(header) : 0, evenness: evennessOf(rows) };
  });
  tries.sort((left, right) => right.sense - left.sense || right.evenness - left.evenness);
  return tries[0]?.delimiter ?? ',';
}

/** Reads a workbook or a CSV. With `mostRows`, only the start of each sheet. */
export async function openBook(
  viewer: Viewer,
  bytes: Buffer,
  options: ReadOptions,
  mostRows?: number,
): Promise<Book> {
  if (isWorkbook(bytes)) return readWorkbook(bytes, mostRows);
  const { text, warnings } = decodeText(bytes, options);
  const rows = parseCsv(text, delimiterOf(viewer, text, options), mostRows);
  return { origin: 'csv', sheets: [{ rows }], warnings };
}
