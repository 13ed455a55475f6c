import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { Group } from '../../../shared/contract/search.ts';

/** A field, followed by its parts under dotted keys if it is a record. */
export function withParts(field: FieldDefinition): FieldDefinition[] {
  if (field.type !== 'record') return [field];
  const parts = field.fields.map((part) => ({
    ...part,
    key: `${field.key}.${part.key}`,
    name: `${field.name} › ${part.name}`,
  }));
  return [field, ...parts];
}

/** A group's sum as a value of the field that was added up. */
export function sumOf({ sum, currency }: Group): unknown {
  return currency ? { amount: sum, currency } : sum;
}
