import type { FieldOf } from '../../contract/fields.ts';
import { quote } from '../../util/text.ts';
import { BadValue } from '../values/bad-value.ts';
import type { FieldType } from './field-type.ts';

export const booleanType: FieldType<FieldOf<'boolean'>, boolean> = {
  parse(input) {
    if (typeof input === 'boolean') return input;
    throw new BadValue('wrong_type', `Expected true or false, not ${quote(input)}.`);
  },
  jsonSchema: () => ({ type: 'boolean' }),
};
