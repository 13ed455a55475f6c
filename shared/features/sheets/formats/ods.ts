/**
 * Reads ODS. The library that reads Excel's formats loses an ODS's hidden rows and sheets and the currency of its
 * cells, and unfolds repeated cells without a limit.
 */

import { SaxesParser } from 'saxes';
import { MAX_DIGITS } from '../../../model/values/decimals.ts';
import { serialDate, serialOf } from '../dates.ts';
import { type Book, EXPORT_MARK, isBlank, type RawCell, type RawRow, type RawSheet } from '../grid.ts';
import { type Attributes, OdsStyles } from './ods-styles.ts';
import { CellBudget, fillMerges, type Merge } from './sheet-builder.ts';

const CHUNK_BYTES = 1024 * 1024;
const CELLS = ['table:table-cell', 'table:covered-table-cell'];

/** Comments and drawings have paragraphs, and even tables, of their own. */
const ASIDES = /^(office:annotation|draw:|table:(shapes|dde-links|tracked-changes))/;

function count(text: string | undefined): number {
  return Math.max(1, Math.floor(Number(text)) || 1);
}

function daysIn(duration: string): number {
  const [, hours = 0, minutes = 0, seconds = 0] = /T(\d+)H(\d+)M([\d.]+)S/.exec(duration) ?? [];
  return Number(hours) / 24 + Number(minutes) / 1440 + Number(seconds) / 86_400;
}

function cellOf(attributes: Attributes, paragraphs: string[], signLocale: () => string | undefined): RawCell {
  const text = paragraphs.join('\n');
  const type = attributes['office:value-type'];
  if (attributes['calcext:value-type'] === 'error') return { error: text };
  if (type === 'string') return attributes['office:string-value'] || text;
  if (type === undefined)
    return attributes['table:formula'] && paragraphs.length === 0 ? { uncalculated: true } : text;
  if (type === 'boolean') return attributes['office:boolean-value'] === 'true';

  const shown = text.trim() || undefined;
  if (type === 'time') return { value: daysIn(attributes['office:time-value'] ?? ''), text: shown };
  if (type === 'date') {
    const written = (attributes['office:date-value'] ?? '').replace(/(Z|[+-]\d\d:\d\d)$/, '');
    const value = serialOf(written);
    return { value, text: shown ?? written, date: (value > 60 && serialDate(value)) || written };
  }
  const value = Number(Number(attributes['office:value']).toPrecision(MAX_DIGITS));
  if (!Number.isFinite(value)) return text;
  const currency = attributes['office:currency'];
  if (currency) return { value, text: shown, currency, signLocale: signLocale() };
  return shown && shown !== String(value) ? { value, text: shown } : value;
}

class OdsReader {
  readonly book: Book = { origin: 'workbook', sheets: [] };
  readonly #budget = new CellBudget();
  readonly #styles: OdsStyles;
  readonly #mostRows: number;
  #columns: { end: number; cellStyle?: string }[] = [];
  #sheet: RawSheet = { rows: [] };
  #merges: Merge[] = [];
  #row: RawRow = { number: 1, cells: [] };
  #column = 0;
  #paragraphs: string[] = [];
  #paragraph: string | undefined;
  #depthAside = 0;

  constructor(styles: OdsStyles, mostRows: number) {
    this.#styles = styles;
    this.#mostRows = mostRows;
  }

  open(name: string, attributes: Attributes): void {
    if (this.#depthAside > 0 || ASIDES.test(name)) this.#depthAside++;
    else if (CELLS.includes(name)) this.#paragraphs = [];
    else if (name === 'text:p') this.#paragraph = '';
    else if (name === 'text:s') this.#addSpaces(count(attributes['text:c']));
    else if (name === 'text:tab') this.addText('\t');
    else if (name === 'text:line-break') this.addText('\n');
    else if (name === 'table:table') this.#openSheet(attributes);
    else if (name === 'table:table-column') this.#addColumns(attributes);
    else if (name.startsWith('table:named-') && attributes['table:name'] === EXPORT_MARK)
      this.book.origin = 'export';
    else this.#styles.open(name, attributes);
  }

  close(name: string, attributes: Attributes): void {
    if (this.#depthAside > 0) this.#depthAside--;
    else if (CELLS.includes(name)) this.#closeCell(attributes);
    else if (name === 'table:table-row') this.#closeRow(attributes);
    else if (name === 'table:table') fillMerges(this.#sheet.rows, this.#merges, this.#budget);
    else if (name === 'text:p') {
      this.#paragraphs.push(this.#paragraph ?? '');
      this.#paragraph = undefined;
    }
  }

  addText(text: string): void {
    if (this.#depthAside === 0 && this.#paragraph !== undefined) this.#paragraph += text;
  }

  #addSpaces(spaces: number): void {
    // A long run takes as much room as cells do.
    this.#budget.spend(Math.floor(spaces / 50));
    this.addText(' '.repeat(spaces));
  }

  #openSheet(attributes: Attributes): void {
    const hidden = this.#styles.hidesSheet(attributes['table:style-name']);
    this.#sheet = { name: attributes['table:name'] ?? '', hidden, rows: [] };
    this.book.sheets.push(this.#sheet);
    this.#merges = [];
    this.#columns = [];
    this.#row = { number: 1, cells: [] };
  }

  #addColumns(attributes: Attributes): void {
    const end = (this.#columns.at(-1)?.end ?? 0) + count(attributes['table:number-columns-repeated']);
    this.#columns.push({ end, cellStyle: attributes['table:default-cell-style-name'] });
  }

  #closeCell(attributes: Attributes): void {
    const { number, cells } = this.#row;
    const left = this.#column;
    this.#column += count(attributes['table:number-columns-repeated']);
    const height = count(attributes['table:number-rows-spanned']);
    const width = count(attributes['table:number-columns-spanned']);
    if (height * width > 1)
      this.#merges.push({ top: number, bottom: number + height - 1, left, right: left + width - 1 });

    const cell = cellOf(attributes, this.#paragraphs, () =>
      this.#styles.signLocaleOf(
        attributes['table:style-name'] ?? this.#columns.find(({ end }) => left < end)?.cellStyle,
      ),
    );
    if (cell === '' || number > this.#mostRows) return;
    this.#budget.spend(this.#column - cells.length);
    while (cells.length < this.#column) cells.push(cells.length < left ? '' : cell);
  }

  #closeRow(attributes: Attributes): void {
    const { number, cells } = this.#row;
    const repeats = count(attributes['table:number-rows-repeated']);
    const hidden = (attributes['table:visibility'] ?? 'visible') !== 'visible';
    if (!cells.every(isBlank)) {
      this.#budget.spend(cells.length * (repeats - 1));
      for (let at = 0; at < repeats; at++)
        this.#sheet.rows.push({ number: number + at, cells: [...cells], hidden });
    }
    this.#row = { number: number + repeats, cells: [] };
    this.#column = 0;
  }
}

function feed(parser: SaxesParser, xml: Buffer): void {
  const decoder = new TextDecoder();
  for (let at = 0; at < xml.length; at += CHUNK_BYTES) {
    parser.write(decoder.decode(xml.subarray(at, at + CHUNK_BYTES), { stream: true }));
  }
  parser.close();
}

export function readOds(
  content: Buffer,
  sharedStyles: Buffer | undefined,
  mostRows = Number.POSITIVE_INFINITY,
): Book {
  const styles = new OdsStyles();
  const styleParser = new SaxesParser();
  styleParser.on('opentag', ({ name, attributes }) => styles.open(name, attributes));
  if (sharedStyles) feed(styleParser, sharedStyles);

  const reader = new OdsReader(styles, mostRows);
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => reader.open(name, attributes));
  parser.on('closetag', ({ name, attributes }) => reader.close(name, attributes));
  parser.on('text', (text) => reader.addText(text));
  feed(parser, content);
  return reader.book;
}
