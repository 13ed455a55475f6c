/** Reads XLSX, XLSB and XLS. */

import { type CellObject, read, set_cptable, type WorkBook, type WorkSheet } from '@e965/xlsx';
import { zipSync } from 'fflate';
import { MAX_DIGITS } from '../../../model/values/decimals.ts';
import { serialDate } from '../dates.ts';
import { type Book, EXPORT_MARK, isBlank, type RawCell, type RawRow, unreadable } from '../grid.ts';
import { isDateFormat, isPlainFormat } from '../number-formats.ts';
import { repairParts } from './excel-parts.ts';
import { CellBudget, fillMerges } from './sheet-builder.ts';

const OPTIONS = {
  dense: true,
  cellNF: true,
  cellText: false,
  cellHTML: false,
  // Without these two, the library tells neither of hidden rows nor of formulas that lack their result.
  cellStyles: true,
  sheetStubs: true,
};

const ERRORS: Record<number, string> = {
  0: '#NULL!',
  7: '#DIV/0!',
  15: '#VALUE!',
  23: '#REF!',
  29: '#NAME?',
  36: '#NUM!',
  42: '#N/A',
};

/** From the day zero of 1900 to that of a workbook which counts from 1904. */
const DAYS_TO_1904 = 1462;

type CellReader = (cell: CellObject | undefined) => RawCell;

function cellReader(workbook: WorkBook): CellReader {
  const shift = workbook.Workbook?.WBProps?.date1904 ? DAYS_TO_1904 : 0;
  const kinds = new Map<string, 'plain' | 'date' | 'other'>();
  const numberCell = (number: number, format: string): RawCell => {
    if (!kinds.has(format))
      kinds.set(format, isPlainFormat(format) ? 'plain' : isDateFormat(format) ? 'date' : 'other');
    const value = Number(number.toPrecision(MAX_DIGITS));
    if (kinds.get(format) === 'plain') return value;
    const date = kinds.get(format) === 'date' && serialDate(value + shift);
    return date ? { value: value + shift, format, date } : { value, format };
  };
  return (cell) => {
    if (!cell) return '';
    if (cell.t === 'z') return cell.f || cell.F ? { uncalculated: true } : '';
    if (cell.t === 'e') return { error: ERRORS[Number(cell.v)] ?? '#ERROR!' };
    if (typeof cell.v !== 'number') return typeof cell.v === 'boolean' ? cell.v : String(cell.v ?? '');
    return Number.isFinite(cell.v) ? numberCell(cell.v, String(cell.z ?? 'General')) : { error: '#NUM!' };
  };
}

function rowsOf(sheet: WorkSheet, readCell: CellReader, budget: CellBudget): RawRow[] {
  const rows: RawRow[] = [];
  const data: (CellObject[] | undefined)[] = sheet['!data'] ?? [];
  for (const index of Object.keys(data).map(Number)) {
    const stored = data[index] ?? [];
    // The library's cells are let go row by row, since they take several times the room of ours.
    data[index] = undefined;
    const width = stored.findLastIndex((cell) => cell && (cell.t !== 'z' || cell.f || cell.F)) + 1;
    budget.spend(width);
    const cells = Array.from({ length: width }, (_, at) => readCell(stored[at]));
    if (cells.every(isBlank)) continue;
    rows.push({ number: index + 1, cells, hidden: sheet['!rows']?.[index]?.hidden });
  }
  const merges = (sheet['!merges'] ?? []).map(({ s, e }) => ({
    top: s.r + 1,
    bottom: e.r + 1,
    left: s.c,
    right: e.c,
  }));
  fillMerges(rows, merges, budget);
  return rows;
}

function bookOf(workbook: WorkBook): Book {
  const readCell = cellReader(workbook);
  const budget = new CellBudget();
  const sheets = workbook.SheetNames.map((name, at) => {
    const sheet = workbook.Sheets[name];
    if (!sheet)
      throw unreadable(`The sheet ${JSON.stringify(name)} is damaged. Open the workbook, and save it again.`);
    const rows = sheet['!type'] === 'chart' ? [] : rowsOf(sheet, readCell, budget);
    return { name, hidden: Boolean(workbook.Workbook?.Sheets?.[at]?.Hidden), rows };
  });
  const isExport = workbook.Workbook?.Names?.some(({ Name }) => Name === EXPORT_MARK);
  return { origin: isExport ? 'export' : 'workbook', sheets };
}

export function readXlsx(parts: Map<string, Buffer>, mostRows?: number): Book {
  repairParts(parts);
  // The library gets the parts packed anew, since it would unpack the original without a limit.
  const stored = Buffer.from(zipSync(Object.fromEntries(parts), { level: 0 }).buffer);
  parts.clear();
  return bookOf(read(stored, { ...OPTIONS, type: 'buffer', sheetRows: mostRows }));
}

export async function readXls(bytes: Buffer, mostRows?: number): Promise<Book> {
  // Workbooks from before 1997 keep their text in a code page.
  set_cptable(await import('@e965/xlsx/dist/cpexcel.full.mjs'));
  return bookOf(read(bytes, { ...OPTIONS, type: 'buffer', sheetRows: mostRows }));
}
