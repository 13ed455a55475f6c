import type { Warning } from '../../contract/common.ts';
import type { JobError } from '../../contract/jobs.ts';
import { Problem } from '../../util/errors.ts';

/** A cell as its column's type reads it. A date is ISO text, and money is text with its currency. */
export type Cell = string | number | boolean;

/** A workbook's number, with what makes it a date, money, a percentage or a code. */
export interface Figure {
  value: number;
  /** Excel's formats keep a code that says how to show it. */
  format?: string;
  /** ODS keeps the shown text itself, the currency's code or sign, and whose sign that is. */
  text?: string;
  currency?: string;
  signLocale?: string;
  /** As ISO text without a zone, if it is a date. */
  date?: string;
}

/** A formula that failed, or one whose result the workbook does not hold. */
type Failure = { error: string } | { uncalculated: true };

/** A cell as the file holds it. A CSV has only text. */
export type RawCell = Cell | Figure | Failure;

export interface RawRow {
  /** As a spreadsheet shows it, from 1. */
  number: number;
  cells: RawCell[];
  hidden?: boolean;
}

export interface RawSheet {
  /** A CSV's one sheet has none. */
  name?: string;
  hidden?: boolean;
  rows: RawRow[];
}

/** In a workbook that an export wrote, text is exactly what it says, and a select holds labels. */
export type Origin = 'csv' | 'workbook' | 'export';

/** An export defines this name, which spreadsheets keep when they save it. */
export const EXPORT_MARK = 'Fieldstone_export';

/** The hidden sheet of an export that holds long lists of options. */
export const OPTIONS_SHEET = 'Fieldstone options';

export interface Book {
  origin: Origin;
  sheets: RawSheet[];
  warnings?: Warning[];
}

export interface SheetRow {
  number: number;
  /** Set if the import reads several sheets. */
  sheet?: string;
  cells: Cell[];
  /** The columns in which the workbook holds something other than text. */
  typed?: number[];
  /** The file that `matchBy` found. */
  file?: string;
  /** What is known to fail the row before its file is read. */
  errors?: JobError[];
}

export function isBlank(cell: RawCell | undefined): cell is undefined | '' {
  return cell === undefined || (typeof cell === 'string' && cell.trim() === '');
}

export function placeOf({
  number,
  sheet,
}: Pick<SheetRow, 'number' | 'sheet'>): Pick<JobError, 'row' | 'sheet'> {
  return sheet === undefined ? { row: number } : { sheet, row: number };
}

export function nameOfRow({ number, sheet }: SheetRow): string {
  return sheet === undefined ? `Row ${number}` : `Row ${number} of ${JSON.stringify(sheet)}`;
}

export function unreadable(detail: string): Problem {
  return new Problem(422, 'unreadable_sheet', detail);
}

/** A cell that cannot be read as its column's type. */
export class BadCell extends Error {
  readonly code: string;

  constructor(code: string, detail: string) {
    super(detail);
    this.code = code;
  }
}
