/** Reads cells into what the API takes as a value. The write path then holds that to the field's rules. */

import type { FieldDefinition, FieldOf } from '../../contract/fields.ts';
import { guardedText } from '../../model/cells/cell-text.ts';
import { precisionOf } from '../../model/field-types/date.ts';
import { optionKey, optionsOf } from '../../model/field-types/select.ts';
import type { Target } from '../../model/filter/columns.ts';
import type { Entry } from '../../model/values/value.ts';
import { isPlainObject, own } from '../../util/collections.ts';
import { quote } from '../../util/text.ts';
import { currencyInLocale, currencyOf } from './currencies.ts';
import { atPrecision, readWrittenDate } from './dates.ts';
import { isCutShort, isEntryText } from './exported-cells.ts';
import { formulaError, isFormulaError } from './formula-errors.ts';
import { BadCell, type Cell, type Origin } from './grid.ts';
import { readAmount } from './numbers.ts';
import { chooseReading, dateStyleOf, decideStyle, decimalStyleOf, type Style } from './readings.ts';

const YES = [
  'true',
  'yes',
  'y',
  '1',
  'x',
  'on',
  '✓',
  'ja',
  'wahr',
  'oui',
  'vrai',
  'si',
  'sí',
  'sì',
  'verdadero',
  'vero',
  'waar',
  'sim',
];
const NO = ['false', 'no', 'n', '0', 'off', 'nein', 'falsch', 'non', 'faux', 'falso', 'nee', 'onwaar', 'não'];

/** An accounting format without a currency shows zero as a dash, and pads it. A dash alone may mean anything. */
const PADDED_DASH = /^\s*[-–]\s+$/;

export interface CellContext {
  target: Target;
  style?: Style;
  origin?: Origin;
  locale?: string;
  timeZone: string;
  /** What the file holds in this column now. */
  existing: Entry[];
}

/** Without the guard of an export, or else without the spaces around it. Long text keeps those. */
function plainText(cell: Cell, { field, column }: Target, origin?: Origin): string {
  const text = String(cell);
  if (origin === 'export' && (!field || field.type === 'string' || field.type === 'text')) return text;
  if (column.kind === 'number' && PADDED_DASH.test(text)) return '0';
  return guardedText(text) ?? (field?.type === 'text' ? text : text.trim()).replace(/^="([^"]*)"$/, '$1');
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function splitList(text: string, field: FieldDefinition | undefined): unknown[] {
  const json = /^\s*[[{]/.test(text) ? parseJson(text) : undefined;
  if (Array.isArray(json)) return json;
  if (field?.type === 'record') return [text];
  // A data URL has a semicolon of its own.
  const pieces = text.split(field?.type === 'text' ? ';' : /;(?!base64,)|[\r\n]+/);
  const split = pieces.flatMap((piece) =>
    field?.type === 'select' && !findOption(field, piece.trim()) ? piece.split(',') : piece,
  );
  return split.map((piece) => piece.trim()).filter((piece) => piece !== '');
}

/** The style in which a column of numbers or dates is written. */
export function styleOf(target: Target, cells: Cell[], locale: string | undefined): Style | undefined {
  const { field, column } = target;
  if (column.kind !== 'number' && column.kind !== 'date') return undefined;
  const texts = [...new Set(cells)]
    .filter((cell) => typeof cell === 'string')
    .flatMap((cell) => splitList(plainText(cell, target), field).map(String));
  if (column.kind === 'number') {
    return decideStyle(
      texts.map((text) => readAmount(text, true).readings),
      locale ? decimalStyleOf(locale) : undefined,
    );
  }
  // No country writes the month first with dots.
  const dotted =
    texts.some((text) => /^\d{1,2}\. ?\d{1,2}\./.test(text)) &&
    !texts.some((text) => /^\d{1,2}[/-]\d/.test(text));
  const fallback = locale ? dateStyleOf(locale) : dotted ? 'dayFirst' : undefined;
  return decideStyle(
    texts.map((text) => readWrittenDate(text).readings),
    fallback,
  );
}

function ambiguous(text: string, readings: (string | undefined)[]): BadCell {
  const detail = `${quote(text)} could be ${readings.join(' or ')}, and its column does not show which.`;
  return new BadCell('ambiguous', `${detail} Pass a locale, such as locale=de-DE or locale=en-US.`);
}

function readNumber(
  cell: Cell,
  style: Style | undefined,
  isMoney: boolean,
): { amount: string | number; unit?: string } {
  if (typeof cell === 'number') return { amount: cell };
  const { readings, unit } = readAmount(String(cell), isMoney);
  const amount = chooseReading(readings, style);
  if (amount !== undefined) return { amount, unit };
  if (readings.point) throw ambiguous(String(cell), [readings.point, readings.comma]);
  throw new BadCell('wrong_type', `${quote(cell)} is not a number.`);
}

/** An amount without a currency keeps the one that the file has. */
function readMoney(cell: Cell, field: FieldOf<'money'>, { style, existing, locale }: CellContext): unknown {
  const { amount, unit } = readNumber(cell, style, true);
  const [kept, other] = new Set(existing.map((entry) => (isPlainObject(entry) ? entry.currency : undefined)));
  const usual = (other === undefined && typeof kept === 'string' && kept) || field.currency;
  const inLocale = unit && locale ? currencyInLocale(unit, locale) : undefined;
  const currency = unit === undefined ? usual : (currencyOf(unit, usual) ?? inLocale);
  if (unit !== undefined && currency === undefined) {
    throw new BadCell(
      'invalid_currency',
      `${quote(unit)} is not one currency. Write its code, like "EUR 12.50".`,
    );
  }
  return { amount, currency };
}

function readDate(text: string, field: FieldOf<'date'>, { style, timeZone }: CellContext): string {
  const written = readWrittenDate(text);
  const day = chooseReading(written.readings, style);
  if (day !== undefined) return atPrecision(day, written, precisionOf(field), timeZone);
  if (written.readings.dayFirst)
    throw ambiguous(text, [written.readings.dayFirst, written.readings.monthFirst]);
  throw new BadCell('invalid_date', `${quote(text)} is not a date that exists. Write it like 2026-03-31.`);
}

function readBoolean(text: string): boolean {
  const word = text.toLowerCase();
  if (YES.includes(word) || NO.includes(word)) return YES.includes(word);
  throw new BadCell('wrong_type', `${quote(text)} is neither yes nor no.`);
}

function findOption(field: FieldOf<'select'>, text: string, origin?: Origin): string | undefined {
  const labelled = origin === 'export' && optionsOf(field).find(({ label }) => label === text);
  if (labelled) return labelled.key;
  const keys = optionsOf(field).map(({ key }) => key);
  const key = optionKey(field, text);
  return keys.includes(key) ? key : keys.find((candidate) => candidate.toLowerCase() === text.toLowerCase());
}

function entryOf(cell: Cell, context: CellContext): unknown {
  const { target, style, existing, origin } = context;
  const { field } = target;
  const text = String(cell);
  const kept = existing.find((entry) => isEntryText(context, entry, text));
  if (kept !== undefined) return kept;
  // An export's cells are typed, so there such text is text.
  if (origin !== 'export' && isFormulaError(text.trim())) throw formulaError(text.trim());
  if (isCutShort(text)) {
    const fix = 'Empty the cell, and change the value in Fieldstone or with a CSV.';
    throw new BadCell('cut_short', `The export cut this text short, so it cannot replace the value. ${fix}`);
  }
  if (text.includes('\uFFFD')) {
    const fix =
      'Save the file as UTF-8, pass its encoding, or send it with Content-Type: application/octet-stream.';
    throw new BadCell('invalid_text', `${quote(text)} has a damaged character. ${fix}`);
  }
  switch (field?.type) {
    case 'number':
      return readNumber(cell, style, false).amount;
    case 'money':
      return readMoney(cell, field, context);
    case 'date':
      return readDate(text, field, context);
    case 'boolean':
      return readBoolean(text);
    case 'select':
      return findOption(field, text, origin) ?? text;
    case 'record':
      return parseJson(text) ?? text;
    default:
      return text;
  }
}

/** Reads a cell that holds one entry. */
export function readEntry(cell: Cell, context: CellContext): unknown {
  return entryOf(typeof cell === 'string' ? plainText(cell, context.target, context.origin) : cell, context);
}

/** Reads a cell that holds any number of entries. */
export function readList(cell: Cell, context: CellContext): unknown[] {
  if (typeof cell !== 'string') return [entryOf(cell, context)];
  const { field } = context.target;
  return splitList(plainText(cell, context.target, context.origin), field).map((entry) =>
    typeof entry === 'string' ? entryOf(entry, context) : entry,
  );
}

/** The entry with a part, however deep, set to a value. */
export function withPart(entry: unknown, [key, ...deeper]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  const parts = isPlainObject(entry) ? entry : {};
  return { ...parts, [key]: withPart(own(parts, key), deeper, value) };
}
