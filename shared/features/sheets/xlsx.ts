import { posix } from 'node:path';
import { XMLParser } from 'fast-xml-parser';
import { strFromU8, unzipSync } from 'fflate';
import { MAX_DIGITS } from '../../model/values/decimals.ts';
import { Problem } from '../../util/errors.ts';
import { serialDate } from './dates.ts';
import { type Cell, type SheetRow, UNCALCULATED, unreadable } from './grid.ts';
import { type NumberFormat, numberFormatOf, shownBy } from './number-formats.ts';

const MAX_UNPACKED_BYTES = 150 * 1024 * 1024;
const MAX_COLUMNS = 16_384;

/** An element: its attributes as `@name`, its text as `#text`, and its children as arrays by name. */
type Element = Record<string, unknown>;

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  removeNSPrefix: true,
  parseTagValue: false,
  trimValues: false,
  alwaysCreateTextNode: true,
  htmlEntities: true,
  isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
});

function children(element: Element | undefined, ...names: string[]): Element[] {
  return names.reduce(
    (found, name) => found.flatMap((parent) => (parent[name] as Element[] | undefined) ?? []),
    element ? [element] : [],
  );
}

/** Parses the elements of one name one by one, since a tree of a whole sheet would take many times its size. */
function* elementsIn(xml: string, name: string): Generator<Element> {
  const tags = new RegExp(`<(/?)(?:\\w+:)?${name}(?:\\s[^<>]*?)?(/?)>`, 'g');
  let start = 0;
  for (const { 0: tag, 1: closes, 2: isEmpty, index } of xml.matchAll(tags)) {
    if (!closes) start = index;
    if (closes || isEmpty) yield children(parser.parse(xml.slice(start, index + tag.length)), name)[0] ?? {};
  }
}

/** Plain or formatted text. A workbook writes control characters as `_x000D_`. */
function textOf(element: Element | undefined): string {
  return [...children(element, 't'), ...children(element, 'r', 't')]
    .map((part) => part['#text'] ?? '')
    .join('')
    .replace(/_x([0-9A-F]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}

/** The format of each style. */
function formatsIn(xml: string): NumberFormat[] {
  const styles: Element = parser.parse(xml);
  const custom = new Map(
    children(styles, 'styleSheet', 'numFmts', 'numFmt').map((format) => [
      format['@numFmtId'],
      String(format['@formatCode']),
    ]),
  );
  return children(styles, 'styleSheet', 'cellXfs', 'xf').map(({ '@numFmtId': id }) =>
    numberFormatOf(String(id), custom.get(id)),
  );
}

interface Workbook {
  strings: string[];
  formats: NumberFormat[];
  /** Days from 1900's day zero to this workbook's. */
  epochShift: number;
}

function cellOf(cell: Element, format: NumberFormat, { strings, epochShift }: Workbook): Cell {
  const value = String(children(cell, 'v')[0]?.['#text'] ?? '');
  const type = cell['@t'] ?? 'n';
  if (type === 'inlineStr') return textOf(children(cell, 'is')[0]);
  // Libraries write formulas without their results. One whose result is empty text has the type `str`.
  if (value === '') return cell.f && type !== 'str' ? UNCALCULATED : '';
  if (type === 's') return strings[Number(value)] ?? '';
  if (type === 'b') return value === '1' || value === 'true';
  if (type !== 'n' || !Number.isFinite(Number(value))) return value;
  const date = format.type === 'date' && serialDate(Number(value) + epochShift);
  return date || Number(Number(value).toPrecision(MAX_DIGITS));
}

function columnNumber(reference: unknown): number | undefined {
  const letters = /^[A-Z]{1,3}/.exec(String(reference ?? ''))?.[0];
  return letters
    ? [...letters].reduce((number, letter) => number * 26 + letter.charCodeAt(0) - 64, 0) - 1
    : undefined;
}

function rowsOf(xml: string, workbook: Workbook): SheetRow[] {
  const rows: SheetRow[] = [];
  let number = 0;
  for (const row of elementsIn(xml, 'row')) {
    number = Number(row['@r']) || number + 1;
    const cells: Cell[] = [];
    const shown: SheetRow['shown'] = {};
    let column = -1;
    for (const element of children(row, 'c')) {
      column = columnNumber(element['@r']) ?? column + 1;
      const format = workbook.formats[Number(element['@s'] ?? 0)] ?? { type: 'plain' };
      const cell = cellOf(element, format, workbook);
      if (cell === '' || column >= MAX_COLUMNS) continue;
      cells[column] = cell;
      const added = typeof cell === 'number' && shownBy(format, cell);
      if (added) shown[column] = added;
    }
    if (cells.length > 0) rows.push({ number, cells: Array.from(cells, (cell) => cell ?? ''), shown });
  }
  return rows;
}

function unpack(bytes: Buffer): (name: string) => string {
  let unpacked = 0;
  const parts = unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (!/^xl\/.*\.(xml|rels)$/.test(name)) return false;
      unpacked += originalSize;
      if (unpacked > MAX_UNPACKED_BYTES)
        throw unreadable('The workbook is too large once unpacked. Save it as CSV.');
      return true;
    },
  });
  return (name) => strFromU8(parts[name] ?? new Uint8Array());
}

/** The rows of each visible sheet of a workbook, read only when asked for. */
export function* sheetsOfWorkbook(bytes: Buffer): Generator<SheetRow[]> {
  try {
    const part = unpack(bytes);
    const [book] = children(parser.parse(part('xl/workbook.xml')), 'workbook');
    if (!book) throw unreadable('This is no XLSX workbook. Save it as XLSX or CSV.');
    const workbook = {
      strings: Array.from(elementsIn(part('xl/sharedStrings.xml'), 'si'), textOf),
      formats: formatsIn(part('xl/styles.xml')),
      epochShift: /^(1|true)$/.test(String(children(book, 'workbookPr')[0]?.['@date1904'])) ? 1462 : 0,
    };
    const links = children(parser.parse(part('xl/_rels/workbook.xml.rels')), 'Relationships', 'Relationship');
    for (const sheet of children(book, 'sheets', 'sheet')) {
      if ((sheet['@state'] ?? 'visible') !== 'visible') continue;
      const target = String(links.find((link) => link['@Id'] === sheet['@id'])?.['@Target']);
      yield rowsOf(part(posix.resolve('/xl', target).slice(1)), workbook);
    }
  } catch (error) {
    throw error instanceof Problem
      ? error
      : unreadable('The workbook is damaged. Open it, and save it again.');
  }
}
