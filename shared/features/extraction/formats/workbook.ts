import { type CellObject, read, SSF } from '@e965/xlsx';
import { flowingPage, tidy } from '../text/layout.ts';
import type { Document } from './document.ts';

const MOST_ROWS = 20_000;

/** Past this many rows, a workbook is data and no invoice. */
const MOST_LAID_OUT = 2000;

/** Excel shows this format in the manner of whoever opens the workbook. */
const LOCAL_DATE = 'm/d/yy';

/** What a cell shows, and then the plain number or the ISO date behind that, since people search for either. */
function spellingsOf(cell: CellObject | undefined, date1904: boolean): string[] {
  if (cell?.v === undefined || cell.t === 'e') return [];
  const shown = tidy(cell.w ?? String(cell.v));
  if (typeof cell.v !== 'number') return [shown];
  const format = String(cell.z ?? '');
  if (!SSF.is_date(format))
    return [...new Set([/E\+/.test(shown) ? String(cell.v) : shown, String(Number(cell.v.toPrecision(15)))])];
  if (cell.v < 1 || !/[dy]/i.test(format)) return [shown];
  const day = SSF.format('yyyy-mm-dd', cell.v, { date1904 });
  return format === LOCAL_DATE ? [day] : [...new Set([shown, day])];
}

/** The cells of every sheet, row by row. */
export function readCells(bytes: Uint8Array): Pick<Document, 'pages' | 'obstacle'> & { text: string } {
  const options = { dense: true, cellNF: true, cellFormula: false, cellHTML: false, sheetRows: MOST_ROWS };
  const workbook = read(bytes, options);
  const date1904 = Boolean(workbook.Workbook?.WBProps?.date1904);
  const sheets = Object.values(workbook.Sheets);
  const rows = sheets
    .flatMap((sheet): (CellObject | undefined)[][] => sheet['!data'] ?? [])
    .map((row) => (row ?? []).map((cell) => spellingsOf(cell, date1904)).filter(({ length }) => length > 0))
    .filter(({ length }) => length > 0);
  const inText = ([shown, plain]: string[]): string =>
    plain === undefined ? `${shown}` : `${shown} (${plain})`;
  const isCut = sheets.some((sheet) => sheet['!data']?.length === MOST_ROWS && sheet['!fullref']);
  const detail = `Numbers and dates were read from the first ${MOST_ROWS.toLocaleString('en')} rows of each sheet only.`;
  return {
    pages:
      rows.length < MOST_LAID_OUT ? [flowingPage(rows.map((row) => row.map(([shown = '']) => shown)))] : [],
    text: rows.map((row) => row.map(inText).join('  ')).join('\n'),
    obstacle: isCut ? { cause: 'too_large', detail } : undefined,
  };
}
