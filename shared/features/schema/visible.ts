import type { FieldDefinition } from '../../contract/fields.ts';
import type { SchemaContent } from '../../contract/schema.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { liveSchema, withoutField } from '../../model/schema/catalog.ts';

/** The schema as it would be if the fields that are hidden from the viewer did not exist. */
export function visibleSchema(viewer: Viewer): SchemaContent & { version: number } {
  const { version, fields, categories } = viewer.config.get(liveSchema);
  if (viewer.admin) return { version, fields, categories };
  const hidden = fields.map(({ key }) => key).filter((key) => !viewer.fields.has(key));
  return {
    version,
    fields: [...viewer.fields.values()].map(
      ({ permissions: _permissions, ...field }) => field as FieldDefinition,
    ),
    categories: categories.map((category) => hidden.reduce(withoutField, category)),
  };
}
