/** How values are written into the cells of a CSV. `cell-values.ts` reads them back. */

import type { Target } from '../filter/columns.ts';
import { type Entry, entriesOf, type Value } from '../values/value.ts';

const ENTRY_SEPARATOR = ';';

/**
 * A spreadsheet would take such text for a formula, or an import would trim it. Apostrophes before it count
 * too, so that taking one off always gives the text back.
 */
const NEEDS_GUARD = /^'*[=+\-@\s＝＋－＠]|[ \t]$/;

export function guardText(text: string): string {
  return NEEDS_GUARD.test(text) ? `'${text}` : text;
}

/** The text behind the apostrophe that `guardText` put before it, if it did. */
export function guardedText(cell: string): string | undefined {
  return cell.startsWith("'") && NEEDS_GUARD.test(cell.slice(1)) ? cell.slice(1) : undefined;
}

/** Heads the column that says which entry of a multiple field a row is, from 1. */
export function entryNumberHeader(key: string): string {
  return `${key}.#`;
}

export function entryText({ field }: Target, entry: Entry): string {
  if (typeof entry !== 'object') return String(entry);
  if (field?.type === 'location') return `${entry.lat},${entry.lng}`;
  if (field?.type === 'signature') return `Signed by ${entry.by} at ${entry.at}`;
  // With the currency first, a negative amount does not look like a formula.
  if (field?.type === 'money')
    return entry.currency ? `${entry.currency} ${entry.amount}` : String(entry.amount);
  return JSON.stringify(entry);
}

export function listText(target: Target, entries: Entry[]): string {
  if (target.field?.type === 'record') return JSON.stringify(entries);
  const texts = entries.map((entry) => entryText(target, entry));
  const wouldSplitWrongly = texts.some((text) => /[;\r\n]|^[\s[]|\s$/.test(text));
  return wouldSplitWrongly ? JSON.stringify(texts) : texts.join(`${ENTRY_SEPARATOR} `);
}

export function formatCell(target: Target, value: Value | null): string {
  if (value === null) return '';
  if (typeof value === 'number') return String(value);
  const isList = Array.isArray(value) || (target.field?.multiple && target.field.type !== 'record');
  const text = isList ? listText(target, entriesOf(value)) : entryText(target, value);
  return target.column.kind === 'number' && Number.isFinite(Number(text)) ? text : guardText(text);
}

/** Semicolons and tabs are quoted too, since Excel splits on them in some locales. */
export function csvLine(cells: string[]): string {
  const quoted = cells.map((cell) => (/[",;\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell));
  return `${quoted.join(',')}\r\n`;
}
