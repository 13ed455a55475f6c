import { InvalidArgumentError } from 'commander';
import type { FileSchema } from '../shared/contract/categories.ts';
import type { FieldChanges } from '../shared/contract/values.ts';

/** `12.50 EUR` as tables show it, or `EUR 12.50` as exports do. */
const MONEY = /^(?:(?<before>[A-Za-z]{3}) (?=\S+$))?(?<amount>[-\d.]\S*)(?: (?<after>[A-Za-z]{3}))?$/;

export function jsonObject(text: string): Record<string, unknown> {
  try {
    const value = JSON.parse(text);
    if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value;
  } catch {
    // The same message serves.
  }
  throw new InvalidArgumentError('Give a JSON object, in single quotes.');
}

export function count(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number above 0.');
}

export function list(text: string): string[] {
  return text.split(',').map((name) => name.trim());
}

export function folderPath(text: string): string {
  return text.replace(/^\.?\/+|^\.$/, '').replace(/([^/])$/, '$1/');
}

export function serverUrl(text: string): string {
  if (/^https?:\/\//.test(text) && URL.canParse(text)) return text.replace(/\/+$/, '');
  throw new InvalidArgumentError('Give a URL like https://example.com.');
}

/** The id in `id:ID`. */
export function idIn(name: string): string | undefined {
  return /^id:([0-9a-f]+)$/.exec(name)?.[1];
}

function parsedOr(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Numbers stay text, which the API reads exactly, and text stays text even if it looks like something else. */
function entryOf(text: string, fieldType: string | undefined): unknown {
  const money = fieldType === 'money' && MONEY.exec(text)?.groups;
  if (money) return { amount: money.amount, currency: money.before ?? money.after };
  const takesJson =
    fieldType === 'boolean' ||
    (['money', 'location', 'record'].includes(fieldType ?? '') && text.startsWith('{'));
  return takesJson ? parsedOr(text) : text;
}

/** Reads `key=value`, `key+=entry`, `key-=entry` and `key=`, which clears. */
export function readAssignments(
  assignments: string[],
  properties: FileSchema['properties'],
): Required<Omit<FieldChanges, 'fill'>> {
  const changes: Required<Omit<FieldChanges, 'fill'>> = { set: {}, append: {}, remove: {}, clear: [] };
  for (const assignment of assignments) {
    const [, key, operator, text = ''] = /^([\w-]+?)([+-]?=)(.*)$/s.exec(assignment) ?? [];
    if (key === undefined) throw new Error(`"${assignment}" is not key=value, key+=entry or key-=entry.`);
    const { type, fieldType } = (Object.hasOwn(properties, key) && properties[key]) || {};
    const entry = entryOf(text, fieldType);
    if (operator !== '=') {
      const entries = operator === '+=' ? changes.append : changes.remove;
      entries[key] = [...(Object.hasOwn(entries, key) ? (entries[key] ?? []) : []), entry];
    } else if (text === '') changes.clear.push(key);
    else if (type === 'array') changes.set[key] = Array.isArray(parsedOr(text)) ? parsedOr(text) : [entry];
    else changes.set[key] = entry;
  }
  return changes;
}
