/** The XML of an export's sheet, in pieces, so that it is never in memory as a whole. */

import { precisionOf } from '../../../model/field-types/date.ts';
import type { Target } from '../../../model/filter/columns.ts';
import { DATE_FORMATS, moneyFormat } from '../exported-cells.ts';
import type { Cell, Figure } from '../grid.ts';
import { STYLES, styleFor } from './styles.ts';
import { DECLARATION, lettersOf, MAIN_NAMESPACE, textCell } from './xml.ts';

export const LAST_ROW = 1_048_576;

const WIDTHS = { least: 10, most: 60 };

export type WrittenRow = (Cell | Figure)[];

export interface Heading {
  header: string;
  /** The column that numbers entries has none. */
  target?: Target;
}

function cellXml(reference: string, cell: Cell | Figure, formats: string[]): string {
  if (cell === '') return '';
  if (typeof cell === 'string') return textCell(reference, cell, STYLES.text);
  if (typeof cell === 'boolean') return `<c r="${reference}" t="b"><v>${Number(cell)}</v></c>`;
  if (typeof cell === 'number') return `<c r="${reference}"><v>${cell}</v></c>`;
  return `<c r="${reference}" s="${styleFor(formats, cell.format ?? 'General')}"><v>${cell.value}</v></c>`;
}

export function rowXml(number: number, cells: WrittenRow, formats: string[]): string {
  return `<row r="${number}">${cells.map((cell, at) => cellXml(lettersOf(at) + number, cell, formats)).join('')}</row>`;
}

/** Of a column's empty cells, so that what is typed into them gets the column's type. */
function columnStyle(target: Target | undefined, formats: string[]): number {
  const field = target?.field;
  if (field?.type === 'money') return styleFor(formats, moneyFormat(field.currency, field.decimals));
  if (field?.type === 'date') {
    const precision = precisionOf(field);
    if (precision === 'year') return STYLES.general;
    return styleFor(
      formats,
      DATE_FORMATS[precision === 'month' || precision === 'day' ? precision : 'instant'],
    );
  }
  return target?.column.kind === 'text' || target?.column.kind === 'object' ? STYLES.text : STYLES.general;
}

function lengthOf(cell: Cell | Figure | undefined): number {
  if (typeof cell !== 'object') return String(cell ?? '').length;
  const digits = cell.date ? 0 : String(Math.round(cell.value)).length * 1.4;
  return (cell.format ?? '').replace(/[\\[\]$#,]/g, '').length + digits;
}

/** Up to the end of the header. The first rows decide the widths. */
export function sheetStart(headings: Heading[], firstRows: WrittenRow[], formats: string[]): string {
  const columns = headings.map(({ header, target }, at) => {
    // The filter's button covers the end of a header, and a number that does not fit is shown as ###.
    const least = target?.column.kind === 'number' || target?.column.kind === 'date' ? 16 : WIDTHS.least;
    const longest = firstRows.reduce((most, row) => Math.max(most, lengthOf(row[at])), header.length + 3);
    const width = Math.ceil(Math.min(WIDTHS.most, Math.max(least, longest + 2)));
    return `<col min="${at + 1}" max="${at + 1}" width="${width}" style="${columnStyle(target, formats)}" customWidth="1"/>`;
  });
  const frozen = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>';
  const headers = headings.map(({ header }, at) => textCell(`${lettersOf(at)}1`, header, STYLES.header));
  return [
    `${DECLARATION}<worksheet ${MAIN_NAMESPACE}>`,
    `<sheetViews><sheetView tabSelected="1" workbookViewId="0">${frozen}</sheetView></sheetViews>`,
    `<cols>${columns.join('')}</cols>`,
    `<sheetData><row r="1">${headers.join('')}</row>`,
  ].join('');
}

export function sheetEnd(columns: number, rows: number, validations: string[]): string {
  const range = `A1:${lettersOf(columns - 1)}${rows + 1}`;
  const lists = `<dataValidations count="${validations.length}">${validations.join('')}</dataValidations>`;
  // Excel would mark every code such as 00417, and offer to turn it into a number.
  const unmarked = `<ignoredErrors><ignoredError sqref="${range}" numberStoredAsText="1"/></ignoredErrors>`;
  return `</sheetData><autoFilter ref="${range}"/>${validations.length > 0 ? lists : ''}${unmarked}</worksheet>`;
}
