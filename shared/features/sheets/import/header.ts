import type { JobError } from '../../../contract/jobs.ts';
import type { ImportQuery } from '../../../contract/sheets.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { attributeName } from '../../../model/files/record.ts';
import { foldName } from '../../../model/filter/words.ts';
import { quote, suggest } from '../../../util/text.ts';
import { builtInFor, namesFor } from '../column-names.ts';
import { isBlank, type Origin, type RawRow } from '../grid.ts';
import type { Style } from '../readings.ts';
import { displayOf } from '../shown-cells.ts';

/** A title and notes may stand above the header. */
export const HEADER_WITHIN = 50;

export type Locator = 'id' | 'share' | 'path';
const LOCATORS = new Map<string | undefined, Locator>([
  ['$id', 'id'],
  ['$share', 'share'],
  ['$path', 'path'],
]);

export interface SheetColumn {
  at: number;
  /** As the sheet has it. */
  header: string;
  /** A field's key, a dotted part, `$attributes.KEY`, or the header of an entry's number. */
  name: string;
  style?: Style;
  origin?: Origin;
  locale?: string;
  /** The sheet began as a CSV export, so its numbers were written with a point. */
  wasCsvExport?: boolean;
}

export interface Header {
  row: number;
  width: number;
  locators: Partial<Record<Locator, number>>;
  /** The column of `matchBy`, which finds the file and is not written. */
  match?: SheetColumn;
  columns: SheetColumn[];
  /** About the columns that are left out. */
  errors: JobError[];
}

export type HeaderOptions = Pick<ImportQuery, 'mapping' | 'matchBy'>;

export function textsOf({ cells }: RawRow): string[] {
  return cells.map((cell) => displayOf(cell).trim());
}

/** What a mapping calls each column: its header, and for the second `Amount`, `Amount (2)`. */
export function labelsOf(row: RawRow): string[] {
  const seen = new Map<string, number>();
  return textsOf(row).map((text) => {
    const times = (seen.get(text) ?? 0) + 1;
    seen.set(text, times);
    return times > 1 && text !== '' ? `${text} (${times})` : text;
  });
}

/** The entry of the mapping that is about this column. */
export function mappedKey(
  mapping: HeaderOptions['mapping'] = {},
  label: string,
  labels: string[],
): string | undefined {
  if (Object.hasOwn(mapping, label)) return label;
  const folded = foldName(label);
  return Object.keys(mapping).find(
    (key) => folded !== '' && foldName(key) === folded && !labels.includes(key),
  );
}

/** What an unmapped header stands for. A field may be called "id" too: beside a path, that is what it means. */
function meaningsOf(viewer: Viewer, text: string, header: Header, findsFilesOtherwise: boolean): string[] {
  const names = namesFor(viewer, text);
  const builtIn = builtInFor(text);
  const locator = LOCATORS.get(builtIn);
  if (builtIn === undefined || names.length === 0) return builtIn === undefined ? names : [builtIn];
  const isPlain = locator === 'share' || foldName(text) === 'path';
  const isLocator = locator && header.locators[locator] === undefined && (isPlain || !findsFilesOtherwise);
  return isLocator ? [builtIn] : names;
}

export function readHeader(viewer: Viewer, row: RawRow, { mapping, matchBy }: HeaderOptions): Header {
  const header: Header = { row: row.number, width: 0, locators: {}, columns: [], errors: [] };
  const texts = textsOf(row);
  const labels = labelsOf(row);
  const findsFilesOtherwise =
    matchBy !== undefined ||
    texts.some((text) => foldName(text) === 'path') ||
    Object.values(mapping ?? {}).includes('$path');
  const keys = labels.map((label) =>
    mapping && label !== '' ? mappedKey(mapping, label, labels) : undefined,
  );
  const chosen = new Set(keys.map((key) => (key === undefined ? undefined : mapping?.[key])));

  for (const [at, text] of texts.entries()) {
    if (text === '') continue;
    header.width = at + 1;
    const leaveOut = (code: string, detail: string): unknown =>
      header.errors.push({
        row: row.number,
        column: text,
        code,
        detail: `${detail} The column was left out.`,
      });
    const key = keys[at];
    const [name, rival] =
      key === undefined ? meaningsOf(viewer, text, header, findsFilesOtherwise) : [mapping?.[key]];
    const locator = LOCATORS.get(name ?? undefined);
    const isTaken = header.columns.some((column) => column.name === name) || header.match?.name === name;

    if (name === null) continue;
    if (name === undefined)
      leaveOut('unknown_field', `There is no field ${quote(text)}.${suggest(text, viewer.fields.keys())}`);
    else if (rival) leaveOut('ambiguous_column', `It could be ${name} or ${rival}. Head it with the key.`);
    else if (key === undefined && chosen.has(name)) {
      if (!locator) leaveOut('duplicate_column', `The mapping gives ${name} another column.`);
    } else if (isTaken) leaveOut('duplicate_column', `An earlier column is ${name} too.`);
    else if (name === matchBy) header.match = { at, header: text, name };
    else if (locator) header.locators[locator] ??= at;
    // An export's other built-ins are facts, which no import changes.
    else if (!name.startsWith('$') || attributeName(name)) header.columns.push({ at, header: text, name });
  }
  return header;
}

function namesFiles({ locators, match }: Header, { matchBy }: HeaderOptions): boolean {
  return matchBy === undefined
    ? locators.id !== undefined || locators.path !== undefined
    : match !== undefined;
}

export function sizeOf({ locators, match, columns }: Header): number {
  return Object.keys(locators).length + (match ? 1 : 0) + columns.length;
}

export function firstRowsOf(rows: RawRow[]): RawRow[] {
  return rows
    .values()
    .filter(({ cells }) => !cells.every(isBlank))
    .take(HEADER_WITHIN)
    .toArray();
}

/** Of the rows that say how to find files, the first that names a field too. */
export function headerIn(viewer: Viewer, rows: RawRow[], options: HeaderOptions): Header | undefined {
  const headers = firstRowsOf(rows)
    .map((row) => readHeader(viewer, row, options))
    .filter((header) => namesFiles(header, options));
  return (
    headers.find(({ columns }) => columns.length > 0) ??
    headers.sort((left, right) => sizeOf(right) - sizeOf(left))[0]
  );
}

/** Where no header is known: the first row that has text in most of the columns that the rows have. */
export function likelyHeader(rows: RawRow[]): RawRow | undefined {
  const first = firstRowsOf(rows);
  const widths = first.map((row) => textsOf(row).filter(Boolean).length);
  const usual = widths.toSorted((left, right) => right - left)[first.length > 2 ? 1 : 0] ?? 0;
  const wordsIn = (row: RawRow): number => textsOf(row).filter((text) => /\p{L}/u.test(text)).length;
  return first.find((row) => wordsIn(row) > usual * 0.7) ?? first[0];
}
