import type { FileSchema } from '../../../shared/contract/categories.ts';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { File } from '../../../shared/contract/files.ts';
import { isObject } from '../model/fields.ts';

type Property = FileSchema['properties'][string];

/** A field on one file. `stray` is one that none of its categories gives it. */
export interface Slot {
  field: FieldDefinition;
  mode: 'set' | 'append' | 'read' | 'stray';
  required: boolean;
}

/** A category may narrow a field's precision, range and options. */
function asUsed(field: FieldDefinition, property: Property): FieldDefinition {
  const entry = isObject(property.items) ? property.items : property;
  if (field.type === 'select' && Array.isArray(entry.enum)) {
    const allowed = new Set(entry.enum);
    const options = field.options.filter((option) => allowed.has(isObject(option) ? option.key : option));
    return { ...field, options };
  }
  if (field.type === 'date') {
    return {
      ...field,
      precision: entry.precision,
      min: entry.formatMinimum,
      max: entry.formatMaximum,
    } as FieldDefinition;
  }
  const amount = field.type === 'money' && isObject(entry.properties) ? entry.properties.amount : entry;
  if ((field.type !== 'number' && field.type !== 'money') || !isObject(amount)) return field;
  return { ...field, min: amount.minimum, max: amount.maximum } as FieldDefinition;
}

export function slotFor(file: File, field: FieldDefinition, schema: FileSchema): Slot {
  const property = schema.properties[field.key];
  if (!property) return { field, mode: 'stray', required: false };
  const { write, edit, append } = property.can;
  const maySet = file.fields[field.key] === undefined ? write : edit;
  const otherwise = append ? 'append' : 'read';
  return {
    field: asUsed(field, property),
    mode: maySet ? 'set' : otherwise,
    required: schema.required.includes(field.key),
  };
}

/** The file's fields in their order, and then the values that are left over. */
export function slotsOf(
  file: File,
  schema: FileSchema,
  fields: ReadonlyMap<string, FieldDefinition>,
): Slot[] {
  const given = Object.entries(schema.properties)
    .sort(([, one], [, other]) => one.displayOrder - other.displayOrder)
    .map(([key]) => key);
  return [...new Set([...given, ...Object.keys(file.fields)])]
    .flatMap((key) => fields.get(key) ?? [])
    .map((field) => slotFor(file, field, schema));
}
