import type { PreviewQuery, SheetPreview } from '../../../contract/sheets.ts';
import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { type Book, type RawRow, type RawSheet, unreadable } from '../grid.ts';
import { displayOf } from '../shown-cells.ts';
import { openBook } from './book.ts';
import { findsFiles, isOwnSheet, rowsBelow, sheetsOffered, tablesIn } from './choose-sheets.ts';
import { guessField, guessMatch, type Sampled } from './guess.ts';
import { type Header, labelsOf, likelyHeader, readHeader } from './header.ts';
import { isFileId } from './locate.ts';

const READ_ROWS = 200;
const SAMPLED_ROWS = 20;
const SHOWN_ROWS = 5;
const MAX_SHOWN_LENGTH = 200;

/** The sheet that an import would read, or else the longest. */
function startOf(viewer: Viewer, book: Book, query: PreviewQuery): { sheet: RawSheet; headerRow: RawRow } {
  const [table] = tablesIn(viewer, book, query);
  if (table && findsFiles(table)) return table;
  const [longest] = sheetsOffered(book, query.sheet).toSorted(
    (left, right) => right.rows.length - left.rows.length,
  );
  const headerRow = longest && likelyHeader(longest.rows);
  if (!longest || !headerRow) throw unreadable('The sheet is empty.');
  return { sheet: longest, headerRow };
}

function keysOf({ locators, columns }: Header): Map<number, string> {
  return new Map([
    ...Object.entries(locators).map(([name, at]) => [at, `$${name}`] as const),
    ...columns.map(({ at, name }) => [at, name] as const),
  ]);
}

async function guessAll(
  services: Services,
  viewer: Viewer,
  columns: (Sampled & { key: string | null })[],
): Promise<{ guesses: (string | null)[]; matchBy: string | null }> {
  // A column "ID" that holds none of ours is the sheet's own numbering.
  const guesses = columns.map(({ key, cells }) => (key === '$id' && !cells.some(isFileId) ? null : key));
  const hasLocator = guesses.includes('$path') || guesses.includes('$id');
  const match = hasLocator ? undefined : await guessMatch(services, viewer, columns);
  if (match) {
    if (guesses.includes(match.name)) guesses[guesses.indexOf(match.name)] = null;
    guesses[match.at] = match.name;
  }
  for (const [at, column] of columns.entries()) guesses[at] ??= guessField(viewer, column, new Set(guesses));
  return { guesses, matchBy: match && match.name !== '$path' ? match.name : null };
}

export async function previewSheet(
  services: Services,
  viewer: Viewer,
  bytes: Buffer,
  query: PreviewQuery,
): Promise<SheetPreview> {
  const book = await openBook(viewer, bytes, query, READ_ROWS);
  const { sheet, headerRow } = startOf(viewer, book, query);
  const keys = keysOf(readHeader(viewer, headerRow, {}));
  const headed = [...labelsOf(headerRow).entries()].filter(([, label]) => label !== '');
  const rows = rowsBelow(sheet, headerRow)
    .slice(0, SAMPLED_ROWS)
    .map(({ number, cells }) => ({
      number,
      cells: headed.map(([at]) => displayOf(cells[at]).trim().slice(0, MAX_SHOWN_LENGTH).toWellFormed()),
    }));
  const columns = headed.map(([at, header], index) => ({
    header,
    key: keys.get(at) ?? null,
    cells: rows.flatMap(({ cells }) => cells[index] || []),
  }));
  const { guesses, matchBy } = await guessAll(services, viewer, columns);
  return {
    sheets: book.sheets.flatMap((each) =>
      each.name === undefined || isOwnSheet(book, each)
        ? []
        : [{ name: each.name, hidden: each.hidden === true }],
    ),
    sheet: sheet.name ?? null,
    columns: columns.map(({ header, key }, at) => ({ header, key, guess: guesses[at] ?? null })),
    rows: rows.slice(0, SHOWN_ROWS),
    matchBy,
    warnings: book.warnings ?? [],
  };
}
