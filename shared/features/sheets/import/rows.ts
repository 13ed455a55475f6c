/** Reads the tables of a book into one list of rows, each cell as its column's type takes it. */

import type { Warning } from '../../../contract/common.ts';
import type { FieldDefinition } from '../../../contract/fields.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { resolveTarget } from '../../../model/filter/columns.ts';
import { quote } from '../../../util/text.ts';
import { BadCell, type Cell, isBlank, type Origin, placeOf, type RawRow, type SheetRow } from '../grid.ts';
import { cellFor } from '../shown-cells.ts';
import type { ReadOptions } from './book.ts';
import type { Table } from './choose-sheets.ts';
import { type Header, type SheetColumn, textsOf } from './header.ts';

const ENTRY_NUMBER: FieldDefinition = { key: 'entry', name: 'Entry', type: 'number' };

/** Takes a cell of one sheet to its place under the first sheet's header. */
interface Move {
  from: number;
  to: number;
  header: string;
  field?: FieldDefinition;
}

/** The others number a field's entries. */
export function holdsValues({ name }: SheetColumn): boolean {
  return !name.endsWith('.#');
}

function placesIn({ locators, match, columns }: Header): Map<string, number> {
  const named = [...(match ? [match] : []), ...columns].map(({ name, at }) => [name, at] as const);
  const located = match ? [] : Object.entries(locators).map(([name, at]) => [`$${name}`, at] as const);
  return new Map([...located, ...named]);
}

function movesOf(viewer: Viewer, { header, headerRow }: Table, first: Header): Move[] {
  const targets = placesIn(first);
  const headers = textsOf(headerRow);
  return Array.from(placesIn(header), ([name, from]) => ({
    from,
    to: targets.get(name) ?? from,
    header: headers[from] ?? name,
    field: name.endsWith('.#') ? ENTRY_NUMBER : resolveTarget(name, viewer.fields).field,
  }));
}

function readRow(
  raw: RawRow,
  sheet: string | undefined,
  moves: Move[],
  width: number,
  locale?: string,
): SheetRow {
  const row: SheetRow = { number: raw.number, sheet, cells: new Array<Cell>(width).fill('') };
  for (const { from, to, header, field } of moves) {
    const cell = raw.cells[from] ?? '';
    try {
      row.cells[to] = cellFor(field, cell, locale);
      if (typeof cell !== 'string') row.typed = [...(row.typed ?? []), to];
    } catch (error) {
      if (!(error instanceof BadCell)) throw error;
      row.errors = [
        ...(row.errors ?? []),
        { ...placeOf(row), column: header, code: error.code, detail: error.message },
      ];
    }
  }
  return row;
}

export function rowsOf(
  viewer: Viewer,
  origin: Origin,
  tables: [Table, ...Table[]],
  options: ReadOptions,
): SheetRow[] {
  const [{ header: first, rows: firstRows }] = tables;
  if (origin === 'csv') return firstRows as SheetRow[];
  return tables.flatMap((table) => {
    const moves = movesOf(viewer, table, first);
    const sheet = tables.length > 1 ? table.sheet.name : undefined;
    return table.rows
      .filter(({ hidden }) => !(hidden && options.skipHidden))
      .map((row) => readRow(row, sheet, moves, first.width, options.locale));
  });
}

/** In a CSV such cells fail their row, since a stray delimiter makes them. */
export function aboutUnheadedCells({ sheet, headerRow, rows }: Table): Warning[] {
  const headers = textsOf(headerRow);
  const row = rows.find(({ cells }) => cells.some((cell, at) => !headers[at] && !isBlank(cell)));
  if (!row || sheet.name === undefined) return [];
  const detail = `The sheet ${quote(sheet.name)} has cells under no header, as in row ${row.number}. They were left out.`;
  return [{ code: 'cells_without_header', detail }];
}
