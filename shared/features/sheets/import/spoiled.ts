import { optionsOf } from '../../../model/field-types/select.ts';
import type { Entry } from '../../../model/values/value.ts';
import { quote } from '../../../util/text.ts';
import type { CellContext } from '../cell-values.ts';
import { nameOfRow, type SheetRow } from '../grid.ts';
import type { SheetColumn } from './header.ts';
import { isLookalike, lostItsPoint } from './lookalikes.ts';
import type { FileWarning } from './warnings.ts';

type Source = SheetColumn & CellContext;

function spoils(cell: string, entry: Entry, { target: { field }, wasCsvExport }: Source): boolean {
  if (typeof entry === 'number') return wasCsvExport === true && lostItsPoint(entry, cell);
  if (typeof entry !== 'string') return false;
  if (field?.type === 'select') {
    return (
      !optionsOf(field).some(({ key, label }) => key === cell || label === cell) && isLookalike(entry, cell)
    );
  }
  return (!field || field.type === 'string' || field.type === 'text') && isLookalike(entry, cell);
}

/** The entry of which a spreadsheet has made this row's cell, if there is one. */
export function spoiledEntry(
  row: SheetRow,
  source: Source,
  entries: Entry[],
): { entry: Entry; warning: FileWarning } | undefined {
  const cell = String(row.cells[source.at] ?? '').trim();
  // What a workbook holds as text is as someone typed it.
  const isAsTyped = source.origin !== 'csv' && !row.typed?.includes(source.at);
  if (isAsTyped || entries.some((entry) => String(entry) === cell)) return undefined;
  const entry = entries.find((each) => spoils(cell, each, source));
  if (entry === undefined) return undefined;

  const cause = `${quote(cell)} is what a spreadsheet makes of the file's ${quote(entry)}, so that was left as it is.`;
  const asText = source.origin === 'csv' ? `write ="${cell}"` : 'format the cell as text';
  const fix = typeof entry === 'number' ? 'use an XLSX export' : asText;
  const detail = `${nameOfRow(row)}, ${source.header}: ${cause} If you mean the change, ${fix}.`;
  return { entry, warning: { code: 'changed_by_spreadsheet', detail, row: row.number } };
}
