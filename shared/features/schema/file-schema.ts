import type { FileSchema } from '../../contract/categories.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { mostEntries } from '../../model/field-types/field-values.ts';
import { typeOf } from '../../model/field-types/index.ts';
import type { FileState } from '../../model/files/record.ts';
import type { FieldUse } from '../../model/schema/catalog.ts';
import { layoutOf } from '../../model/schema/layout.ts';

/** The fields that a file's categories give it, as JSON Schema and as far as the viewer may see. */
export function fileSchemaOf(viewer: Viewer, file: FileState): FileSchema {
  const { categories, uses } = layoutOf(viewer.config, file);
  const visible = [...uses.values()].filter(({ field }) => viewer.fields.has(field.key));
  const access = (['admin', 'write'] as const).find((level) => viewer.has(level, file)) ?? 'read';
  const columns = categories.flatMap(({ definition }) => definition.columns ?? []);
  return {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    type: 'object',
    properties: Object.fromEntries(
      visible.map((use, order) => [use.field.key, propertyOf(viewer, use, order, access !== 'read')]),
    ),
    required:
      file.kind === 'file' ? visible.filter(({ required }) => required).map(({ field }) => field.key) : [],
    categories: categories.map(({ definition }) => definition.key),
    columns: [...new Set(columns)].filter((name) => name.startsWith('$') || viewer.fields.has(name)),
    access,
  };
}

function propertyOf(
  viewer: Viewer,
  use: FieldUse,
  displayOrder: number,
  writable: boolean,
): FileSchema['properties'][string] {
  const { field } = use;
  const entry = typeOf(field).jsonSchema(field) as { type: string };
  const can = {
    write: writable && viewer.may('write', field),
    edit: writable && viewer.may('edit', field),
    append: writable && field.multiple === true && (viewer.may('append', field) || viewer.may('edit', field)),
  };
  return {
    title: field.name,
    description: field.description,
    ...(field.multiple ? { type: 'array', items: entry, maxItems: mostEntries(field) } : entry),
    default: use.default,
    fieldType: field.type,
    displayOrder,
    searchable: field.filterable ?? false,
    readOnly: !Object.values(can).includes(true),
    can,
  };
}
