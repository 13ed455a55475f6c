import { isBlank, type RawCell, type RawRow, unreadable } from '../grid.ts';

/** Of all sheets together. A few bytes of a workbook can stand for any number of cells. */
export const MAX_CELLS = 3_000_000;

/** Rows as a spreadsheet numbers them, and columns from 0. Both ends are part of it. */
export interface Merge {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

export function tooManyCells(): Error {
  return unreadable(
    `The workbook has over ${MAX_CELLS.toLocaleString('en')} cells. Split it, or save it as CSV.`,
  );
}

export class CellBudget {
  #left = MAX_CELLS;

  spend(cells: number): void {
    this.#left -= cells;
    if (this.#left < 0) throw tooManyCells();
  }
}

/** Each row that a merged cell covers gets its value, in its first column. What lies hidden under it goes. */
export function fillMerges(rows: RawRow[], merges: Merge[], budget: CellBudget): void {
  if (merges.length === 0) return;
  const indexes = new Map(rows.map(({ number }, index) => [number, index]));
  for (const { top, bottom, left, right } of merges) {
    const first = indexes.get(top) ?? rows.length;
    const value: RawCell = rows[first]?.cells[left] ?? '';
    for (let index = first; (rows[index]?.number ?? Number.POSITIVE_INFINITY) <= bottom; index++) {
      const { cells } = rows[index] as RawRow;
      budget.spend(Math.max(1, left + 1 - cells.length));
      cells.fill('', left, right + 1);
      if (isBlank(value)) continue;
      while (cells.length < left) cells.push('');
      cells[left] = value;
    }
  }
}
