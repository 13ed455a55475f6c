import { lineParts } from '../../contract/extraction.ts';
import type { FieldDefinition, FieldTypeName } from '../../contract/fields.ts';
import type { CategoryDefinition } from '../../contract/schema.ts';
import { categoryFields } from '../../model/schema/catalog.ts';
import type { Fault } from '../../util/errors.ts';
import { quote, suggest } from '../../util/text.ts';
import { extractableNames, kindOfName } from './extractors/index.ts';
import type { ValueKind } from './findings.ts';
import { linePartFor } from './line-parts.ts';

export const FIELD_TYPES: Record<ValueKind, FieldTypeName[]> = {
  text: ['string', 'text', 'select'],
  texts: ['string', 'text', 'select'],
  number: ['number'],
  amount: ['money', 'number'],
  day: ['date'],
  time: ['date'],
  location: ['location'],
  lines: ['record'],
  printed: ['string', 'text', 'select', 'url', 'number', 'money', 'date'],
  any: ['string', 'text', 'select', 'url', 'number', 'money', 'boolean', 'date', 'location'],
};

function misfitOf(name: string, field: FieldDefinition | undefined): Omit<Fault, 'field'> | undefined {
  const kind = kindOfName(name);
  if (!field) return { code: 'unknown_field', detail: 'It is not a field of this category.' };
  if (!kind) {
    const detail = `No extractor gives ${quote(name)}.${suggest(name, Object.keys(extractableNames()))}`;
    return { code: 'unknown_extractor', detail };
  }
  if (!FIELD_TYPES[kind].includes(field.type)) {
    return {
      code: 'wrong_type',
      detail: `${name} fills a ${FIELD_TYPES[kind].join(' or ')}, not a ${field.type}.`,
    };
  }
  if (field.type === 'record' && !(field.multiple && field.fields.some(linePartFor))) {
    const detail = `${name} fills a multiple record with any of the parts ${lineParts.join(', ')}.`;
    return { code: 'wrong_type', detail };
  }
  return undefined;
}

/** Every reason why a category's `extract` map cannot work. */
export function faultsOfExtract(category: CategoryDefinition, fields: Map<string, FieldDefinition>): Fault[] {
  const listed = new Set(categoryFields(category).map(({ field }) => field));
  return Object.entries(category.extract ?? {}).flatMap(([key, name]) => {
    const misfit = misfitOf(name, listed.has(key) ? fields.get(key) : undefined);
    return misfit ? [{ field: `extract.${key}`, ...misfit }] : [];
  });
}
