/** How values are written into a workbook's cells, and how an import knows such a cell again. */

import { Temporal } from 'temporal-polyfill';
import { entryText, formatCell, listText } from '../../model/cells/cell-text.ts';
import { optionsOf } from '../../model/field-types/select.ts';
import type { Target } from '../../model/filter/columns.ts';
import { isInstant } from '../../model/values/dates.ts';
import { decimalPlaces, MAX_DIGITS } from '../../model/values/decimals.ts';
import { type Entry, entriesOf, type Value } from '../../model/values/value.ts';
import { memoize } from '../../util/concurrency.ts';
import { serialOf } from './dates.ts';
import type { Cell, Figure, Origin } from './grid.ts';

/** Excel holds no more in a cell. */
const MAX_CELL_LENGTH = 32_767;
const CUT_MARK = '… [cut short by the export]';

/** Spreadsheets disagree on the days before this one. */
const FIRST_DATE = '1900-03-01';

export const DATE_FORMATS = { month: 'yyyy\\-mm', day: 'yyyy\\-mm\\-dd', instant: 'yyyy\\-mm\\-dd\\ hh:mm' };

export interface Exporting {
  target: Target;
  timeZone: string;
  origin?: Origin;
}

export function isCutShort(text: string): boolean {
  return text.endsWith(CUT_MARK);
}

function fitted(text: string): string {
  if (text.length <= MAX_CELL_LENGTH) return text;
  return text.slice(0, MAX_CELL_LENGTH - CUT_MARK.length).replace(/[\ud800-\udbff]$/, '') + CUT_MARK;
}

const labelsOf = memoize(
  (options: ReturnType<typeof optionsOf>) => new Map(options.map(({ key, label }) => [key, label])),
);

function labelled({ field }: Target, entry: Entry): Entry {
  return field?.type === 'select' ? (labelsOf(optionsOf(field)).get(String(entry)) ?? entry) : entry;
}

const placesByCurrency = new Map<string, number>();

function placesOf(currency: string | undefined): number {
  if (currency === undefined) return 2;
  const format = (): Intl.NumberFormat => new Intl.NumberFormat('en', { style: 'currency', currency });
  const places = placesByCurrency.get(currency) ?? format().resolvedOptions().maximumFractionDigits ?? 2;
  placesByCurrency.set(currency, places);
  return places;
}

function withPlaces(whole: string, places: number): string {
  return places === 0 ? whole : `${whole}.${'0'.repeat(Math.min(places, MAX_DIGITS))}`;
}

/** It names the currency by its code, since a sign would depend on the reader's country. */
export function moneyFormat(currency: string | undefined, leastPlaces = 0): string {
  const digits = withPlaces('#,##0', Math.max(placesOf(currency), leastPlaces));
  return currency ? `${digits}\\ [$${currency}]` : digits;
}

/** An amount as the import's cell holds it. A fourth decimal keeps 1.234 from being read as thousands. */
export function amountText(amount: number, unit: string | undefined): Cell {
  if (unit === undefined) return amount;
  return `${unit} ${amount}${/^-?\d{1,3}\.\d{3}$/.test(String(amount)) ? '0' : ''}`;
}

/** The time on the workspace's clocks, unless they show it twice, as they do when summer time ends. */
function wallTime(instant: string, timeZone: string): string | undefined {
  if (timeZone === 'UTC') return instant.slice(0, 19);
  const zoned = Temporal.Instant.from(instant).toZonedDateTimeISO(timeZone);
  const local = zoned.toPlainDateTime();
  const isClear = local.toZonedDateTime(timeZone).offset === zoned.offset && zoned.offset.length === 6;
  return isClear ? local.toString({ smallestUnit: 'second' }) : undefined;
}

function dateCell(stored: string, timeZone: string): Cell | Figure {
  // In a cell with a date's format, a year that someone types would become a day in 1905.
  if (/^[1-9]\d{3}$/.test(stored)) return Number(stored);
  const kind = isInstant(stored) ? 'instant' : stored.length === 7 ? 'month' : 'day';
  if (!/^\d{4}-\d{2}/.test(stored) || stored < FIRST_DATE || stored >= '9999-12-31T') return stored;
  const date = kind === 'instant' ? wallTime(stored, timeZone) : `${stored}-01`.slice(0, 10);
  if (date === undefined || Number.isNaN(serialOf(date))) return stored;
  return { value: serialOf(date), format: DATE_FORMATS[kind], date: date.replace('T00:00:00', '') };
}

function numberCell(value: number, leastPlaces: number): Cell | Figure {
  const places = Math.max(decimalPlaces(value), leastPlaces);
  const fits = places <= MAX_DIGITS && Math.abs(value) < 10 ** MAX_DIGITS;
  return fits ? { value, format: withPlaces('0', places) } : value;
}

/** Nothing for an entry that is written as text. */
function typedCell(
  { target: { field, column }, timeZone }: Exporting,
  entry: Entry,
): Cell | Figure | undefined {
  const places = (field && 'decimals' in field && field.decimals) || 0;
  if (typeof entry === 'boolean') return entry;
  if (typeof entry === 'number') return numberCell(entry, places);
  if (typeof entry === 'string') return column.kind === 'date' ? dateCell(entry, timeZone) : undefined;
  if (field?.type !== 'money') return undefined;
  const { amount, currency } = entry as { amount: number; currency?: string };
  return { value: amount, currency, format: moneyFormat(currency, Math.max(decimalPlaces(amount), places)) };
}

export function workbookCell(exporting: Exporting, value: Value | null): Cell | Figure {
  const { target } = exporting;
  const entries = entriesOf(value).map((entry) => labelled(target, entry));
  const [first] = entries;
  if (first === undefined) return '';
  const typed = entries.length === 1 ? typedCell(exporting, first) : undefined;
  if (typed !== undefined) return typed;
  const isList = Array.isArray(value) || (target.field?.multiple && target.field.type !== 'record');
  return fitted(isList ? listText(target, entries) : entryText(target, first));
}

/** Spreadsheets keep one kind of line end, and drop most other control characters. */
function asSaved(text: string): string {
  return text.replace(/\r\n?|\n\r/g, '\n').replace(/[^\P{Cc}\n]|[\ufffe\uffff]/gu, '');
}

function comesBackAs(written: Cell | Figure, text: string): boolean {
  if (typeof written !== 'object') return written === text || asSaved(String(written)) === asSaved(text);
  return String(written.date ?? amountText(written.value, written.currency)) === text;
}

/** Whether the cell is what an export writes for this value. */
export function isExportOf(exporting: Exporting, value: Value | null, cell: Cell): boolean {
  const { target, origin } = exporting;
  const text = String(cell);
  if (origin !== 'export' && formatCell(target, value) === text) return true;
  // Elsewhere a key beats a label.
  const mayBeCopied = origin === 'workbook' && target.field?.type !== 'select';
  return (
    (origin === 'export' || mayBeCopied || isCutShort(text)) &&
    comesBackAs(workbookCell(exporting, value), text)
  );
}

/** Whether a cell, or a piece of a list, is how an export writes this entry. */
export function isEntryText({ target, origin }: Exporting, entry: Entry, text: string): boolean {
  return entryText(target, origin === 'export' ? labelled(target, entry) : entry) === text;
}
