import type { FieldDefinition, FieldOf, FieldTypeName } from '../../../shared/contract/fields.ts';

export const TYPE_NAMES: Record<FieldTypeName, string> = {
  string: 'Short text',
  text: 'Long text',
  number: 'Number',
  money: 'Money',
  boolean: 'Yes or no',
  date: 'Date',
  select: 'Select',
  url: 'Link',
  delegate: 'Person or group',
  file: 'Another file',
  location: 'Location',
  signature: 'Signature',
  record: 'Record',
};

export interface Choice {
  value: string;
  label: string;
}

export function optionsOf({ options }: FieldOf<'select'>): Choice[] {
  const choices = options.map((option) =>
    typeof option === 'string'
      ? { value: option, label: option }
      : { value: option.key, label: option.label ?? option.key },
  );
  // A draft may name a key twice.
  return [...new Map(choices.map((choice) => [choice.value, choice])).values()];
}

export function choicesOf(items: Iterable<{ key: string; name: string }>): Choice[] {
  return [...items].map(({ key, name }) => ({ value: key, label: name }));
}

/** The choices, and also what is chosen though no longer offered, so that it shows and can be removed. */
export function including(choices: Choice[], chosen: unknown[]): Choice[] {
  const strays = [...new Set(chosen)].filter((value) => !choices.some((choice) => choice.value === value));
  return [...choices, ...strays.map((value) => ({ value: String(value), label: String(value) }))];
}

export function entriesOf(value: unknown): unknown[] {
  if (value === undefined || value === null) return [];
  return Array.isArray(value) ? value : [value];
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isNumeric({ type }: FieldDefinition): boolean {
  return type === 'number' || type === 'money';
}

/** A value without the blanks that editing leaves in it. Nothing, if that is all there is. */
export function withoutBlanks(value: unknown): unknown {
  if (Array.isArray(value)) {
    const entries = value.map(withoutBlanks).filter((entry) => entry !== undefined);
    return entries.length > 0 ? entries : undefined;
  }
  if (isObject(value)) {
    const parts = Object.entries(value)
      .map(([key, part]) => [key, withoutBlanks(part)])
      .filter(([, part]) => part !== undefined);
    return parts.length > 0 ? Object.fromEntries(parts) : undefined;
  }
  return value === '' || value === null ? undefined : value;
}

function canonical(value: unknown): string | undefined {
  return JSON.stringify(value, (_, part) =>
    isObject(part) ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1))) : part,
  );
}

export function same(one: unknown, other: unknown): boolean {
  return one === other || canonical(one) === canonical(other);
}

export function without<T>(record: Record<string, T>, ...keys: string[]): Record<string, T> {
  return Object.fromEntries(Object.entries(record).filter(([key]) => !keys.includes(key)));
}
