import { type FieldDefinition, MAX_ENTRIES } from '../../contract/fields.ts';
import type { Fault } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';
import type { Config } from '../config/config.ts';
import { BadValue } from '../values/bad-value.ts';
import { type Entry, entriesOf, sameValue, type Value } from '../values/value.ts';
import type { Misfit, ParseContext } from './field-type.ts';
import { typeOf } from './index.ts';

export interface Reading {
  entries: Entry[];
  faults: Fault[];
}

export function mostEntries(field: FieldDefinition): number {
  return field.multiple ? (field.maxItems ?? MAX_ENTRIES) : 1;
}

/** A context for reading values that no write is about to store. */
export function plainContext(): ParseContext {
  return { by: null, at: new Date(0).toISOString(), images: new Map(), existing: [] };
}

function faultAt(field: FieldDefinition, index: number, misfit: Misfit): Fault {
  const place = [field.multiple && `Entry ${index + 1}`, misfit.field].filter(Boolean).join(', ');
  return {
    field: field.key,
    code: misfit.code,
    detail: place ? `${place}: ${misfit.detail}` : misfit.detail,
  };
}

/**
 * Brings entries into their stored form. With `config` they are also held to the field's rules, except
 * those that the field already has: a flagged entry does not stand in the way of its neighbours.
 */
export function readEntries(
  field: FieldDefinition,
  inputs: unknown[],
  context: ParseContext,
  config?: Config,
): Reading {
  if (inputs.length > MAX_ENTRIES) return { entries: [], faults: [tooMany(field, inputs.length)] };
  const type = typeOf(field);
  const reading: Reading = { entries: [], faults: [] };
  inputs.forEach((input, index) => {
    try {
      if (input === '') throw new BadValue('empty_value', 'An entry cannot be empty.');
      const entry = type.parse(input, field, context);
      const misfit = config && type.check?.(entry, field, config);
      if (misfit && !context.existing.some((kept) => sameValue(kept, entry))) {
        reading.faults.push(faultAt(field, index, misfit));
      } else {
        reading.entries.push(entry);
      }
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      reading.faults.push(
        faultAt(field, index, { code: error.code, detail: error.message, field: error.part }),
      );
    }
  });
  return reading;
}

/** Reads a field's whole value. `null`, `""` and `[]` all mean that it is unset. */
export function readValue(
  field: FieldDefinition,
  input: unknown,
  context: ParseContext,
  config: Config,
): Reading {
  if (input === null || input === undefined || input === '') return { entries: [], faults: [] };
  if (Array.isArray(input) !== Boolean(field.multiple)) {
    const detail = `Expected ${field.multiple ? 'an array of entries' : 'a single value'}, not ${quote(input)}.`;
    return { entries: [], faults: [{ field: field.key, code: 'wrong_type', detail }] };
  }
  return readEntries(field, Array.isArray(input) ? input : [input], context, config);
}

export function tooMany(field: FieldDefinition, count: number): Fault {
  const detail = `It holds at most ${mostEntries(field)} entries, not ${count}.`;
  return { field: field.key, code: 'too_many_entries', detail };
}

/** Entries in the shape of their field. A single field keeps an array only if it has more than one. */
export function toValue(field: FieldDefinition, entries: Entry[]): Value | undefined {
  return entries.length > 1 || (field.multiple && entries.length > 0) ? entries : entries[0];
}

/** A stored value as it is answered. */
export function presentValue(field: FieldDefinition, value: Value, url: string): Value {
  const { present } = typeOf(field);
  if (!present && Array.isArray(value) === Boolean(field.multiple)) return value;
  const entries = entriesOf(value).map((entry) => present?.(entry, field, url) ?? entry);
  return toValue(field, entries) ?? value;
}

/** The ids of the files that a value links to. */
export function linksIn(field: FieldDefinition, value: Value | undefined): string[] {
  if (field.type === 'file') return entriesOf(value) as string[];
  if (field.type !== 'record') return [];
  const parts = field.fields.filter(({ type }) => type === 'file');
  return (entriesOf(value) as Record<string, string>[]).flatMap((row) =>
    parts.flatMap(({ key }) => row[key] ?? []),
  );
}
