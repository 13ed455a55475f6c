import type { FieldDefinition, FieldOf } from '../../contract/fields.ts';
import { isPlainObject, mapValues, own } from '../../util/collections.ts';
import type { Fault } from '../../util/errors.ts';
import { listSome, quote } from '../../util/text.ts';
import { BadValue } from '../values/bad-value.ts';
import type { Entry } from '../values/value.ts';
import type { FieldType } from './field-type.ts';

type Row = Record<string, Entry>;
type TypeOf = (field: FieldDefinition) => FieldType<FieldDefinition>;

/** A record's parts have the other types, which the registry hands in. */
export function recordType(typeOf: TypeOf): FieldType<FieldOf<'record'>, Row> {
  return {
    parse(input, field, context) {
      const keys = field.fields.map(({ key }) => key);
      if (!isPlainObject(input)) {
        throw new BadValue('wrong_type', `Expected an object with ${listSome(keys)}, not ${quote(input)}.`);
      }
      const row: Row = {};
      for (const [key, value] of Object.entries(input)) {
        const part = field.fields.find((candidate) => candidate.key === key);
        const existing = (context.existing as Row[]).flatMap((kept) => own(kept, key) ?? []);
        if (!part) {
          // The value of a part that was removed stays with its row.
          const kept = existing.find((entry) => JSON.stringify(entry) === JSON.stringify(value));
          if (kept === undefined)
            throw new BadValue('unknown_field', `Its parts are ${listSome(keys)}.`, key);
          row[key] = kept;
        } else if (value !== null && value !== undefined && value !== '') {
          try {
            row[key] = typeOf(part).parse(value, part, { ...context, existing });
          } catch (error) {
            throw error instanceof BadValue ? new BadValue(error.code, error.message, key) : error;
          }
        }
      }
      if (Object.keys(row).length === 0) throw new BadValue('empty_record', `Give one of ${listSome(keys)}.`);
      return row;
    },

    check(row, field, config) {
      for (const part of field.fields) {
        const entry = own(row, part.key);
        const misfit = entry === undefined ? undefined : typeOf(part).check?.(entry, part, config);
        if (misfit) return { ...misfit, field: part.key };
      }
      const removed = Object.keys(row).find((key) => !field.fields.some((part) => part.key === key));
      return removed === undefined
        ? undefined
        : { field: removed, code: 'unknown_field', detail: 'This part was removed.' };
    },

    present: (row, field, url) =>
      mapValues(row, (entry, key) => {
        const part = field.fields.find((candidate) => candidate.key === key);
        return (part && typeOf(part).present?.(entry, part, url)) ?? entry;
      }),

    validate(field) {
      return field.fields.flatMap((part, index): Fault[] => {
        const at = `fields.${part.key}`;
        const twin = field.fields
          .slice(0, index)
          .find(({ key, name }) => key === part.key || name.toLowerCase() === part.name.toLowerCase());
        if (twin)
          return [{ field: at, code: 'duplicate_name', detail: 'Another part has this key or name.' }];
        return (typeOf(part).validate?.(part) ?? []).map((fault) => ({
          ...fault,
          field: `${at}.${fault.field}`,
        }));
      });
    },

    jsonSchema: (field) => ({
      type: 'object',
      properties: Object.fromEntries(
        field.fields.map((part, displayOrder) => [
          part.key,
          { title: part.name, fieldType: part.type, displayOrder, ...typeOf(part).jsonSchema(part) },
        ]),
      ),
    }),
  };
}
