import type { FieldDefinition, FieldRight } from '../../contract/fields.ts';
import type { FieldChanges } from '../../contract/values.ts';
import type { Fault } from '../../util/errors.ts';
import type { Config } from '../config/config.ts';
import type { ParseContext } from '../field-types/field-type.ts';
import { mostEntries, type Reading, readEntries, readValue, tooMany } from '../field-types/field-values.ts';
import { sameValue } from '../values/value.ts';

/** What a request asks of one field. */
export interface FieldEdit {
  key: string;
  set?: { value: unknown };
  fill?: { value: unknown };
  append?: unknown[];
  remove?: unknown[];
  clear?: true;
}

export function editsIn({
  set = {},
  fill = {},
  append = {},
  remove = {},
  clear = [],
}: FieldChanges): FieldEdit[] {
  const edits = new Map<string, FieldEdit>();
  const add = (key: string, edit: Omit<FieldEdit, 'key'>): unknown =>
    edits.set(key, { ...edits.get(key), ...edit, key });
  for (const [key, value] of Object.entries(set)) add(key, { set: { value } });
  for (const [key, value] of Object.entries(fill)) add(key, { fill: { value } });
  for (const [key, entries] of Object.entries(append)) add(key, { append: entries });
  for (const [key, entries] of Object.entries(remove)) add(key, { remove: entries });
  for (const key of clear) add(key, { clear: true });
  return [...edits.values()];
}

function misuseOf({ key, ...modes }: FieldEdit, field: FieldDefinition): Fault | undefined {
  const names = Object.keys(modes);
  if (names.length > 1 && !names.every((mode) => mode === 'append' || mode === 'remove')) {
    return {
      field: key,
      code: 'conflicting_changes',
      detail: `It is named in ${names.join(' and ')}. Choose one.`,
    };
  }
  if (!field.multiple && (modes.append || modes.remove)) {
    return { field: key, code: 'not_multiple', detail: 'It holds a single value. Use set or clear.' };
  }
  return undefined;
}

/** The entries that a field has after an edit. `context.existing` are those that it has before. */
export function applyEdit(
  edit: FieldEdit,
  field: FieldDefinition,
  context: ParseContext,
  config: Config,
): Reading {
  const misuse = misuseOf(edit, field);
  if (misuse) return { entries: [], faults: [misuse] };

  const reading = readEdit(edit, field, context, config);
  const count = reading.entries.length;
  // A field whose limit was lowered may still shrink towards it.
  if (count > mostEntries(field) && count > context.existing.length)
    reading.faults.push(tooMany(field, count));
  return reading;
}

function readEdit(edit: FieldEdit, field: FieldDefinition, context: ParseContext, config: Config): Reading {
  const { existing } = context;
  if (edit.clear) return { entries: [], faults: [] };
  if (edit.set) return readValue(field, edit.set.value, context, config);
  if (edit.fill) {
    const reading = readValue(field, edit.fill.value, context, config);
    return existing.length > 0 ? { ...reading, entries: existing } : reading;
  }
  const removed = readEntries(field, edit.remove ?? [], context);
  // A signature that is appended is a new one: it cannot stand for one that is there.
  const appended = readEntries(field, edit.append ?? [], { ...context, existing: [] }, config);
  const kept = existing.filter((entry) => !removed.entries.some((unwanted) => sameValue(unwanted, entry)));
  return { entries: [...kept, ...appended.entries], faults: [...removed.faults, ...appended.faults] };
}

/** The rights, any one of which allows an edit that does change its field. */
export function rightsFor(
  edit: Omit<FieldEdit, 'key'>,
  field: FieldDefinition,
  wasEmpty: boolean,
): FieldRight[] {
  if (wasEmpty) return field.multiple ? ['write', 'append'] : ['write'];
  return edit.append && !edit.remove?.length ? ['append', 'edit'] : ['edit'];
}
