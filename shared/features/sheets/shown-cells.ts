/** Turns a workbook's cell into what it shows to a column of one type. */

import type { FieldDefinition, FieldOf } from '../../contract/fields.ts';
import { optionsOf } from '../../model/field-types/select.ts';
import { decimalPlaces, MAX_DIGITS } from '../../model/values/decimals.ts';
import { quote } from '../../util/text.ts';
import { bareSign, currencyAnywhere, currencyInLocale, isCurrencyCode, SIGNS } from './currencies.ts';
import { amountText } from './exported-cells.ts';
import { formulaError } from './formula-errors.ts';
import { BadCell, type Cell, type Figure, type RawCell } from './grid.ts';
import { marksOf, shownText } from './number-formats.ts';
import { roundTo } from './numbers.ts';

/** Words beside an amount that say nothing of its currency. */
const NOTES = /^(net|netto|gross|brutto|total|each|cr|dr|ht|ttc|pa)$/i;

/** Whether the sheet hides all digits beyond so many decimal places. */
function showsAtMost(figure: Figure, places: number): boolean {
  const digits = Number(shownText(figure)?.replace(/\D/g, ''));
  for (let shown = 0; shown <= MAX_DIGITS; shown++) {
    const isRounded = Math.abs(Math.abs(figure.value) * 10 ** shown - digits) <= 0.500001;
    if (isRounded) return decimalPlaces(Number(`${digits}e-${shown}`)) <= places;
  }
  return false;
}

function amountOf(figure: Figure, { decimals }: FieldOf<'number' | 'money'>): number {
  const isTooFine = decimals !== undefined && decimalPlaces(figure.value) > decimals;
  return isTooFine && showsAtMost(figure, decimals) ? roundTo(figure.value, decimals) : figure.value;
}

function unplaced(sign: string): BadCell {
  const fix = 'Give the cell a format with the code of its currency, or write it like "EUR 12.50".';
  return new BadCell('invalid_currency', `The cell shows ${quote(sign)}, which is not one currency. ${fix}`);
}

/** A currency's code, or a sign that the file's own currency may settle, or nothing for a bare amount. */
function unitOf(figure: Figure, locale: string | undefined): string | undefined {
  const marks = marksOf(figure);
  const words = marks.text.split(/[\s\d#?()+\-−–%,'’@]+/).map(bareSign);
  const sign = marks.sign ?? words.filter((word) => word !== '' && !NOTES.test(word)).join(' ');
  if (isCurrencyCode(sign) || (marks.sign !== undefined && /^[A-Z]{3}$/.test(sign)))
    return sign.toUpperCase();
  if (sign === '') return undefined;

  if (marks.locale === undefined && SIGNS.includes(bareSign(sign))) return bareSign(sign);
  const place = marks.locale ?? locale;
  const currency = (place && currencyInLocale(sign, place)) || currencyAnywhere(sign);
  if (currency) return currency;
  throw unplaced(sign);
}

function textOf(figure: Figure, locale: string | undefined): string {
  const text = shownText(figure, locale);
  if (text !== undefined) return text;
  const detail = `The cell's format ${quote(figure.format)} cannot be worked out. Format the cell as text.`;
  throw new BadCell('unknown_format', detail);
}

/** The option that is shown. Failing that, the number behind it may be one. */
function optionOf(figure: Figure, field: FieldOf<'select'>, locale: string | undefined): string {
  const shown = textOf(figure, locale);
  const names = optionsOf(field).flatMap(({ key, label }) => [label, key]);
  const unspaced = (text: string): string => text.replace(/\s/g, '');
  const wanted = [shown, figure.date ?? String(figure.value)].map(unspaced);
  return wanted.flatMap((text) => names.find((name) => unspaced(name) === text) ?? [])[0] ?? shown;
}

function holdsText(field: FieldDefinition | undefined): boolean {
  return !field || field.type === 'string' || field.type === 'text';
}

function figureFor(field: FieldDefinition | undefined, figure: Figure, locale: string | undefined): Cell {
  if (!field || holdsText(field)) return textOf(figure, locale);
  if (field.type === 'select') return optionOf(figure, field, locale);
  if (figure.date) return figure.date;
  if (field.type === 'number') return amountOf(figure, field);
  if (field.type === 'money') return amountText(amountOf(figure, field), unitOf(figure, locale));
  return figure.value;
}

/** Without a field, the column holds text. Throws a `BadCell` for what shows no value. */
export function cellFor(field: FieldDefinition | undefined, cell: RawCell, locale?: string): Cell {
  if (typeof cell === 'boolean' && holdsText(field)) return String(cell).toUpperCase();
  if (typeof cell !== 'object') return cell;
  if ('value' in cell) return figureFor(field, cell, locale);
  if ('error' in cell) throw formulaError(cell.error);
  const fix = 'Open the workbook in a spreadsheet program, and save it again.';
  throw new BadCell('formula_error', `The cell holds a formula without its result. ${fix}`);
}

/** For a header or a preview, where no cell is refused. */
export function displayOf(cell: RawCell | undefined): string {
  if (typeof cell !== 'object') return String(cell ?? '');
  if ('value' in cell) return shownText(cell) ?? String(cell.value);
  return 'error' in cell ? cell.error : '=…';
}
