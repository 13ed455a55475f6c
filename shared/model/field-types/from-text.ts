import type { FieldDefinition } from '../../contract/fields.ts';
import { own } from '../../util/collections.ts';

const BOOLEANS: Record<string, boolean> = {
  true: true,
  yes: true,
  1: true,
  false: false,
  no: false,
  0: false,
};
const MONEY = /^(?:([A-Za-z]{3}) ?)?([+-]?[\d.]+)(?: ?([A-Za-z]{3}))?$/;

/** Turns plain text, such as an attribute's, into input for a field. It guesses no locale, and checks nothing. */
export function inputFromText(field: FieldDefinition, text: string): unknown {
  const entry = entryFromText(field, field.type === 'text' ? text : text.trim());
  return field.multiple ? [entry] : entry;
}

export function entryFromText({ type }: FieldDefinition, text: string): unknown {
  if (type === 'boolean') return own(BOOLEANS, text.toLowerCase()) ?? text;
  const [, before, amount, after] = (type === 'money' && MONEY.exec(text)) || [];
  return amount !== undefined && !(before && after) ? { amount, currency: before ?? after } : text;
}
