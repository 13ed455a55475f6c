import type { JobError } from '../../contract/jobs.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { entryNumberHeader } from '../../model/cells/cell-text.ts';
import { attributeName } from '../../model/files/record.ts';
import { fieldTarget, partsOf, type Target } from '../../model/filter/columns.ts';
import { foldName } from '../../model/filter/words.ts';
import { memoize } from '../../util/concurrency.ts';
import { quote, suggest } from '../../util/text.ts';
import { DELIMITERS, decodeText, parseCsv } from './csv.ts';
import { isBlank, type SheetRow, unreadable } from './grid.ts';
import type { Style } from './readings.ts';

/** A title and notes may stand above the header. */
const HEADER_WITHIN = 50;

const LOCATORS: Record<string, Locator> = {
  id: 'id',
  fileid: 'id',
  share: 'share',
  path: 'path',
  filepath: 'path',
};
export type Locator = 'id' | 'share' | 'path';

export interface SheetColumn {
  at: number;
  /** As the sheet has it. */
  header: string;
  /** A field's key, a dotted part, `$attributes.KEY`, or the header of an entry's number. */
  name: string;
  style?: Style;
}

export interface Header {
  row: number;
  width: number;
  locators: Partial<Record<Locator, number>>;
  columns: SheetColumn[];
  /** About the columns that are left out. */
  errors: JobError[];
}

/** What each header can stand for. A key as it is written beats a folded key, and that beats a name. */
const namesOf = memoize((viewer: Viewer) => {
  const withParts = (target: Target, label: string): { name: string; label: string }[] => [
    { name: target.name, label },
    ...partsOf(target).flatMap((part) => withParts(part, `${label} ${part.field?.name}`)),
  ];
  const all = [...viewer.fields.values()].flatMap((field) => withParts(fieldTarget(field), field.name));
  const numbers = [...viewer.fields.keys()].map(entryNumberHeader);
  return {
    exact: new Set([...all.map(({ name }) => name), ...numbers]),
    loosely: [
      Map.groupBy(all, ({ name }) => foldName(name)),
      Map.groupBy(all, ({ label }) => foldName(label)),
    ],
  };
});

function namesFor(viewer: Viewer, header: string): string[] {
  const { exact, loosely } = namesOf(viewer);
  if (exact.has(header) || attributeName(header)) return [header];
  // An export's other built-ins are facts, which no import changes.
  if (header.startsWith('$')) return [];
  const found = loosely.map((names) => names.get(foldName(header))).find(Boolean) ?? [];
  const exactly = found.filter(({ label }) => label === header);
  return (exactly.length > 0 ? exactly : found).map(({ name }) => name);
}

function readHeader(viewer: Viewer, { number, cells }: SheetRow): Header {
  const header: Header = { row: number, width: 0, locators: {}, columns: [], errors: [] };
  const texts = cells.map((cell) => String(cell).trim());
  const hasPath = texts.some((text) => foldName(text) === 'path');
  for (const [at, text] of texts.entries()) {
    if (text === '') continue;
    header.width = at + 1;
    const leaveOut = (code: string, detail: string): unknown =>
      header.errors.push({ row: number, column: text, code, detail: `${detail} The column was left out.` });
    const [name, rival] = namesFor(viewer, text);
    const locator = Object.hasOwn(LOCATORS, foldName(text)) ? LOCATORS[foldName(text)] : undefined;
    // A field may be called "id" too. Beside a path, that is what the column means.
    const isField = name !== undefined && hasPath && locator !== 'share' && foldName(text) !== 'path';
    if (locator && header.locators[locator] === undefined && !isField) header.locators[locator] = at;
    else if (rival) leaveOut('ambiguous_column', `It could be ${name} or ${rival}. Head it with the key.`);
    else if (header.columns.some((column) => column.name === name))
      leaveOut('duplicate_column', `An earlier column is ${name} too.`);
    else if (name) header.columns.push({ at, header: text, name });
    else if (!text.startsWith('$'))
      leaveOut('unknown_field', `There is no field ${quote(text)}.${suggest(text, viewer.fields.keys())}`);
  }
  return header;
}

/** Of the rows that name a path or an id, the first that names the most columns. */
function bestHeader(headers: (Header | undefined)[]): Header | undefined {
  const score = ({ locators, columns }: Header): number => Object.keys(locators).length + columns.length;
  return headers
    .filter((header) => header !== undefined)
    .filter(({ locators }) => locators.id !== undefined || locators.path !== undefined)
    .sort((left, right) => score(right) - score(left))[0];
}

function headerIn(viewer: Viewer, rows: SheetRow[]): Header | undefined {
  const filled = rows.filter(({ cells }) => !cells.every(isBlank)).slice(0, HEADER_WITHIN);
  const headers = filled.map((row) => bestHeader([readHeader(viewer, row)]));
  return headers.find((header) => header?.columns.length) ?? bestHeader(headers);
}

async function findSheet(
  viewer: Viewer,
  bytes: Buffer,
): Promise<{ header: Header | undefined; rows: SheetRow[] }> {
  const mark = bytes.subarray(0, 4).toString('hex');
  if (mark === 'd0cf11e0')
    throw unreadable('This is an old XLS workbook, or one with a password. Save it as XLSX or CSV.');
  if (mark === '504b0304') {
    const { sheetsOfWorkbook } = await import('./xlsx.ts');
    for (const rows of sheetsOfWorkbook(bytes)) {
      const header = headerIn(viewer, rows);
      if (header) return { header, rows };
    }
    return { header: undefined, rows: [] };
  }
  // The delimiter is the one under which the header makes the most sense.
  const text = decodeText(bytes);
  const headers = DELIMITERS.map((delimiter) =>
    headerIn(viewer, parseCsv(text, delimiter, 2 * HEADER_WITHIN)),
  );
  const header = bestHeader(headers);
  return { header, rows: header ? parseCsv(text, DELIMITERS[headers.indexOf(header)] ?? ',') : [] };
}

/** Reads a CSV or a workbook, and answers its header and the rows below that which are not empty. */
export async function readSheet(
  viewer: Viewer,
  bytes: Buffer,
): Promise<{ header: Header; rows: SheetRow[] }> {
  const { header, rows } = await findSheet(viewer, bytes);
  if (!header) {
    throw unreadable(
      `None of the first ${HEADER_WITHIN} rows is a header with a "path" or an "id" column. Add one.`,
    );
  }
  return { header, rows: rows.filter(({ number, cells }) => number > header.row && !cells.every(isBlank)) };
}
