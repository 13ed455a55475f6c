import type { FieldDefinition, FieldOf, FieldTypeName } from '../../contract/fields.ts';
import { booleanType } from './boolean.ts';
import { dateType } from './date.ts';
import type { FieldType } from './field-type.ts';
import { locationType } from './location.ts';
import { moneyType, numberType } from './numbers.ts';
import { recordType } from './record.ts';
import { delegateType, fileType } from './references.ts';
import { selectType } from './select.ts';
import { signatureType } from './signature.ts';
import { stringType, textType, urlType } from './strings.ts';

const fieldTypes: { [T in FieldTypeName]: FieldType<FieldOf<T>> } = {
  string: stringType,
  text: textType,
  url: urlType,
  number: numberType,
  money: moneyType,
  boolean: booleanType,
  date: dateType,
  select: selectType,
  location: locationType,
  signature: signatureType,
  delegate: delegateType,
  file: fileType,
  record: recordType(typeOf),
};

export function typeOf(field: FieldDefinition): FieldType<FieldDefinition> {
  return fieldTypes[field.type];
}
