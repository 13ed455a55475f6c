import type { FieldOf } from '../../contract/fields.ts';
import { memoize } from '../../util/concurrency.ts';
import type { Fault } from '../../util/errors.ts';
import { listSome, quote, suggest } from '../../util/text.ts';
import type { FieldType } from './field-type.ts';
import { expectString } from './strings.ts';

export interface SelectOption {
  key: string;
  label: string;
}

function fold(text: string): string {
  return text.trim().normalize().toLowerCase();
}

export const optionsOf = memoize((field: FieldOf<'select'>): SelectOption[] =>
  field.options.map((option) =>
    typeof option === 'string'
      ? { key: option, label: option }
      : { key: option.key, label: option.label ?? option.key },
  ),
);

const indexOf = memoize((field: FieldOf<'select'>) => ({
  keys: new Set(optionsOf(field).map(({ key }) => key)),
  byLabel: new Map(optionsOf(field).map(({ key, label }) => [fold(label), key])),
}));

/** The key that text stands for. A key beats a label, and text that is neither comes back as it is. */
export function optionKey(field: FieldOf<'select'>, text: string): string {
  const { keys, byLabel } = indexOf(field);
  return keys.has(text) ? text : (byLabel.get(fold(text)) ?? text);
}

function repeated(texts: string[]): string[] {
  const seen = new Set<string>();
  return [...new Set(texts.filter((text) => seen.size === seen.add(text).size))];
}

export const selectType: FieldType<FieldOf<'select'>, string> = {
  parse: (input, field) => optionKey(field, expectString(input, "an option's key in quotes")),

  check(entry, field) {
    const { keys } = indexOf(field);
    if (keys.has(entry)) return undefined;
    return {
      code: 'unknown_option',
      // Worked out only if it is read: a flag needs no message, and there may be 10,000 options.
      get detail() {
        return `${quote(entry)} is not an option. Use one of: ${listSome([...keys])}.${suggest(entry, keys)}`;
      },
    };
  },

  validate(field) {
    const options = optionsOf(field);
    const twice = (what: string, texts: string[]): Fault[] =>
      repeated(texts).map((text) => ({
        field: 'options',
        code: 'duplicate_option',
        detail: `Two options have the ${what} ${quote(text)}.`,
      }));
    const keys = twice(
      'key',
      options.map(({ key }) => key),
    );
    return keys.length > 0
      ? keys
      : twice(
          'label',
          options.map(({ label }) => fold(label)),
        );
  },

  jsonSchema: (field) => ({
    type: 'string',
    enum: optionsOf(field).map(({ key }) => key),
    enumLabels: optionsOf(field).map(({ label }) => label),
  }),
};
