import { Problem } from '../../util/errors.ts';

/** A CSV has only text. A workbook has numbers and truth values too, and its dates become ISO text. */
export type Cell = string | number | boolean;

/** Stands for a formula whose result the workbook does not hold. */
export const UNCALCULATED = '#UNCALCULATED!';

/** What a number's format adds to it, for a column of money or of text. */
export interface Shown {
  money?: string;
  text?: string;
}

export interface SheetRow {
  /** As a spreadsheet shows it, from 1. */
  number: number;
  cells: Cell[];
  /** By column. */
  shown?: Record<number, Shown>;
}

export function isBlank(cell: Cell | undefined): cell is undefined | '' {
  return cell === undefined || (typeof cell === 'string' && cell.trim() === '');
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
