import type { FieldDefinition, FieldTypeName } from '../../contract/fields.ts';
import type { CategoryDefinition, CategoryField, SchemaContent } from '../../contract/schema.ts';
import { configurationParts } from '../../core/configuration.ts';
import type { Services } from '../../core/services.ts';
import { isRestricted } from '../../model/access/viewer.ts';
import type { Config } from '../../model/config/config.ts';
import { mostEntries, plainContext, readValue, tooMany } from '../../model/field-types/field-values.ts';
import { typeOf } from '../../model/field-types/index.ts';
import { optionsOf } from '../../model/field-types/select.ts';
import { attributeName } from '../../model/files/record.ts';
import { builtIns, columnsIn } from '../../model/filter/condition.ts';
import {
  categoryFields,
  liveSchema,
  narrowField,
  parseMatch,
  type StoredSchema,
} from '../../model/schema/catalog.ts';
import { own } from '../../util/collections.ts';
import { type Fault, Problem } from '../../util/errors.ts';
import { quote, suggest } from '../../util/text.ts';

type Fields = Map<string, FieldDefinition>;

/** These all store text, so a field may change among them and keep its values. */
const TEXTUAL: FieldTypeName[] = ['string', 'text', 'select'];

/** Every reason why a schema cannot follow the one in force. `field` is the key of the field or category. */
export async function validateSchema(
  services: Services,
  next: SchemaContent,
  config: Config,
): Promise<Fault[]> {
  const parts = await configurationParts(services);
  const live = config.get(liveSchema);
  const fieldFaults = next.fields.map((field) => about(field.key, faultsOfField(field, live)));
  const fields: Fields = new Map(next.fields.map((field) => [field.key, field]));
  const unsound = new Set(fieldFaults.flat().map(({ field }) => field));
  return [
    ...duplicates(next.fields, 'field'),
    ...fieldFaults.flat(),
    ...duplicates(next.categories, 'category'),
    ...next.categories.flatMap((category) =>
      about(category.key, [
        ...faultsOfCategory(category, fields, unsound, config),
        ...parts.flatMap((part) => part.checkCategory?.(category, fields) ?? []),
      ]),
    ),
  ];
}

function about(key: string, faults: Fault[]): Fault[] {
  return faults.map(({ field, code, detail }) => ({
    field: key,
    code,
    detail: field ? `${field}: ${detail}` : detail,
  }));
}

function duplicates(items: { key: string; name: string }[], what: string): Fault[] {
  return (['key', 'name'] as const).flatMap((property) => {
    const groups = Map.groupBy(items, (item) => item[property].normalize().toLowerCase());
    return [...groups.values()].flatMap(([first, ...others]) =>
      others.map(({ key }) => ({
        field: key,
        code: `duplicate_${property}`,
        detail: `The ${what} ${first?.key} has the same ${property}, ${quote(first?.[property])}. Case does not count.`,
      })),
    );
  });
}

function typeChange(from: FieldTypeName | undefined, to: FieldTypeName, part?: string): Fault[] {
  if (from === undefined || from === to || (TEXTUAL.includes(from) && TEXTUAL.includes(to))) return [];
  const detail = `Its values are of type ${from}, and cannot become ${to}. Add a new field, and convert them into it.`;
  return [{ field: part, code: 'type_changed', detail }];
}

function faultsOfField(field: FieldDefinition, live: StoredSchema): Fault[] {
  const earlier = [...live.fields, ...live.deletedFields].find(({ key }) => key === field.key);
  const parts = field.type === 'record' ? field.fields : [];
  const faults = [
    ...(typeOf(field).validate?.(field) ?? []),
    ...typeChange(earlier?.type, field.type),
    ...parts.flatMap((part) =>
      typeChange(own(live.partTypes, `${field.key}.${part.key}`), part.type, part.key),
    ),
  ];
  faults.push(...faultsOfObjectOptions(field));
  if (field.maxItems !== undefined && !field.multiple) {
    faults.push({
      field: 'maxItems',
      code: 'not_multiple',
      detail: 'It applies only with "multiple": true.',
    });
  }
  return faults;
}

/** Whoever can read an object can read its tags, and a header or tag holds one short text. */
function faultsOfObjectOptions(field: FieldDefinition): Fault[] {
  const faults: Fault[] = [];
  if (field.mirrorToTag && isRestricted(field)) {
    const detail = 'It is hidden from some people, so it cannot be mirrored to a tag.';
    faults.push({ field: 'mirrorToTag', code: 'restricted_field', detail });
  }
  if (field.mirrorToTag && (field.type === 'signature' || field.type === 'record')) {
    faults.push({ field: 'mirrorToTag', code: 'wrong_type', detail: `A tag cannot hold a ${field.type}.` });
  }
  if (field.fromObject && field.type === 'signature') {
    faults.push({
      field: 'fromObject',
      code: 'wrong_type',
      detail: 'A signature cannot come from an object.',
    });
  }
  return faults;
}

function faultsOfCategory(
  category: CategoryDefinition,
  fields: Fields,
  unsound: Set<unknown>,
  config: Config,
): Fault[] {
  const entries = categoryFields(category);
  const faults = entries.flatMap((entry, index): Fault[] => {
    const field = fields.get(entry.field);
    if (!field) {
      const detail = `There is no such field.${suggest(entry.field, fields.keys())}`;
      return [{ field: entry.field, code: 'unknown_field', detail }];
    }
    if (entries.findIndex((other) => other.field === entry.field) < index) {
      return [{ field: entry.field, code: 'duplicate_field', detail: 'It is listed twice.' }];
    }
    // What is wrong with the field itself is reported once, there.
    return unsound.has(field.key) ? [] : about(field.key, faultsOfUse(field, entry, config));
  });
  const isColumn = (name: string): boolean =>
    entries.some(({ field }) => field === name) ||
    builtIns.some((key) => name === `$${key}`) ||
    Boolean(attributeName(name));
  const columns = (category.columns ?? [])
    .filter((name) => !isColumn(name))
    .map((name) => ({
      field: 'columns',
      code: 'unknown_field',
      detail: `${quote(name)} is not a field of this category.`,
    }));
  return [...faults, ...columns, ...faultsOfMatch(category, fields)];
}

function faultsOfOptions(field: FieldDefinition, { options }: CategoryField): Fault[] {
  if (!options) return [];
  if (field.type !== 'select')
    return [{ field: 'options', code: 'wrong_type', detail: 'Only a select has options.' }];
  const keys = new Set(optionsOf(field).map(({ key }) => key));
  return options
    .filter((key) => !keys.has(key))
    .map((key) => ({
      field: 'options',
      code: 'unknown_option',
      detail: `${field.key} has no option with the key ${quote(key)}.${suggest(key, keys)}`,
    }));
}

function faultsOfUse(field: FieldDefinition, entry: CategoryField, config: Config): Fault[] {
  if (entry.precision !== undefined && field.type !== 'date') {
    return [{ field: 'precision', code: 'wrong_type', detail: 'Only a date has a precision.' }];
  }
  const boundType = { number: 'number', money: 'number', date: 'string' }[field.type as string];
  if ([entry.min, entry.max].some((bound) => bound !== undefined && typeof bound !== boundType)) {
    return [
      { code: 'wrong_type', detail: 'min and max are numbers for a number or money, and text for a date.' },
    ];
  }
  const ofOptions = faultsOfOptions(field, entry);
  if (ofOptions.length > 0) return ofOptions;
  const narrowed = narrowField(field, entry);
  const faults = narrowed === field ? [] : (typeOf(narrowed).validate?.(narrowed) ?? []);
  return faults.length > 0 || entry.default === undefined
    ? faults
    : faultsOfDefault(narrowed, entry.default, config);
}

function faultsOfDefault(field: FieldDefinition, value: unknown, config: Config): Fault[] {
  const context = plainContext();
  const { entries, faults } = readValue(field, value, context, config);
  if (entries.length > mostEntries(field)) faults.push(tooMany(field, entries.length));
  if (context.images.size > 0) faults.push({ code: 'invalid_default', detail: 'Nobody signs by default.' });
  return faults.map(({ detail }) => ({ field: 'default', code: 'invalid_default', detail }));
}

/** Which fields a file has is plain to all its readers, so it must not depend on one that some cannot see. */
function faultsOfMatch(category: CategoryDefinition, fields: Fields): Fault[] {
  try {
    const match = parseMatch(category, fields);
    const used = (match ? columnsIn(match) : []).flatMap(({ source, key }) =>
      source === 'field' ? (fields.get(key) ?? []) : [],
    );
    return [...new Set(used.filter(isRestricted))].map(({ key }) => ({
      field: 'match',
      code: 'restricted_field',
      detail: `${key} is hidden from some people, so a category cannot match on it.`,
    }));
  } catch (error) {
    if (error instanceof Problem) return about('match', error.errors);
    throw error;
  }
}
