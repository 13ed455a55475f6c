import type { FieldDefinition, FieldTypeName, Option } from '../../contract/fields.ts';
import type { CategoryDefinition, CategoryField, SchemaContent } from '../../contract/schema.ts';
import { without } from '../../util/collections.ts';
import { memoize } from '../../util/concurrency.ts';
import { type Config, collection, section } from '../config/config.ts';
import type { Condition } from '../filter/condition.ts';
import { parseFilter } from '../filter/parse.ts';

export interface StoredSchema extends SchemaContent {
  version: number;
  /** Their values are still on the files, and their permissions still guard those in history. */
  deletedFields: FieldDefinition[];
  /** When each purged key was purged. A new field with that key does not show the old one's history. */
  purgedAt: Record<string, string>;
  /** The type of every part that a record has ever had, by `field.part`. Rows may still hold such values. */
  partTypes: Record<string, FieldTypeName>;
}

export const liveSchema = section<StoredSchema>('schema', {
  version: 0,
  fields: [],
  categories: [],
  deletedFields: [],
  purgedAt: {},
  partTypes: {},
});

export interface Assignment {
  share: string;
  path: string;
  category: string;
}

/** The categories assigned to folders, by `placeKey`. */
export const assignments = collection<Assignment>('folderCategories');

export function placeKey(share: string, path: string): string {
  return `${share}:${path}`;
}

/** A field as one category gives it to its files. */
export interface FieldUse {
  /** The definition, with the category's precision, range or options in place of its own. */
  field: FieldDefinition;
  required: boolean;
  default?: unknown;
}

export interface Category {
  definition: CategoryDefinition;
  match: Condition | undefined;
  uses: FieldUse[];
}

/** A schema made ready for use. */
export interface Catalog {
  fields: Map<string, FieldDefinition>;
  categories: Map<string, Category>;
}

export function categoryFields({ fields }: CategoryDefinition): CategoryField[] {
  return fields.map((entry) => (typeof entry === 'string' ? { field: entry } : entry));
}

export function narrowField(
  field: FieldDefinition,
  { precision, min, max, options }: CategoryField,
): FieldDefinition {
  if (field.type === 'select' && options) {
    const allowed = new Set(options);
    const isAllowed = (option: Option): boolean =>
      allowed.has(typeof option === 'string' ? option : option.key);
    return { ...field, options: field.options.filter(isAllowed) };
  }
  const own = Object.entries({ precision, min, max }).filter(([, value]) => value !== undefined);
  return own.length === 0 ? field : { ...field, ...Object.fromEntries(own) };
}

/** A match takes no variables, so that which fields a file has changes only when the file or the schema does. */
export function parseMatch(
  category: CategoryDefinition,
  fields: Map<string, FieldDefinition>,
): Condition | undefined {
  return category.match && parseFilter(category.match, { fields, timeZone: 'UTC' });
}

const compile = memoize((schema: SchemaContent): Catalog => {
  const fields = new Map(schema.fields.map((field) => [field.key, field]));
  const categories = schema.categories.map((definition): [string, Category] => {
    const uses = categoryFields(definition).flatMap((entry) => {
      const field = fields.get(entry.field);
      return field
        ? [{ field: narrowField(field, entry), required: entry.required ?? false, default: entry.default }]
        : [];
    });
    return [definition.key, { definition, match: parseMatch(definition, fields), uses }];
  });
  return { fields, categories: new Map(categories) };
});

export function catalogOf(config: Config): Catalog {
  return compile(config.get(liveSchema));
}

/** The fields in force and the deleted ones, whose permissions still guard their values. */
export function everyField(config: Config): FieldDefinition[] {
  const { fields, deletedFields } = config.get(liveSchema);
  return [...fields, ...deletedFields];
}

export function withoutField(category: CategoryDefinition, key: string): CategoryDefinition {
  return {
    ...category,
    fields: category.fields.filter((entry) => (typeof entry === 'string' ? entry : entry.field) !== key),
    ...(category.extract && { extract: without(category.extract, key) }),
    ...(category.columns && { columns: category.columns.filter((column) => column !== key) }),
  };
}

export type SchemaPart = { field: string; option?: string } | { category: string };

export function fieldsOfCategory(config: Config, category: string): string[] {
  return (catalogOf(config).categories.get(category)?.uses ?? []).map(({ field }) => field.key);
}
