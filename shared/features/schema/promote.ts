import type { FieldDefinition, Option } from '../../contract/fields.ts';
import type { Only, Promotion, SchemaChange, SchemaContent } from '../../contract/schema.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import type { ConfigEdit } from '../../model/config/config.ts';
import { liveSchema, type StoredSchema, withoutField } from '../../model/schema/catalog.ts';
import { sameValue } from '../../model/values/value.ts';
import { invalid, invalidField, notFound } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';
import { nowIso } from '../../util/time.ts';
import { editDraft, readDraft, upsert } from './draft.ts';
import { validateSchema } from './validate.ts';
import { schemaVersions, withVersion } from './versions.ts';
import { warningsAbout } from './warnings.ts';

type Keyed = { key: string };

function takeFromDraft<T extends Keyed>(live: T[], draft: T[], keys: string[]): T[] {
  const kept = live.filter(({ key }) => !keys.includes(key) || draft.some((item) => item.key === key));
  return draft.filter(({ key }) => keys.includes(key)).reduce(upsert, kept);
}

/** The schema in force, with the named fields and categories as the draft has them. */
export function mergeOnly(live: SchemaContent, draft: SchemaContent, only: Only): SchemaContent {
  const { fields = [], categories = [] } = Array.isArray(only) ? { fields: only, categories: only } : only;
  const exists = (part: keyof SchemaContent, key: string): boolean =>
    [...live[part], ...draft[part]].some((item) => item.key === key);
  const unknown = Array.isArray(only)
    ? only.filter((key) => !exists('fields', key) && !exists('categories', key))
    : [
        ...fields.filter((key) => !exists('fields', key)),
        ...categories.filter((key) => !exists('categories', key)),
      ];
  if (unknown.length > 0)
    throw invalidField('only', 'unknown_field', `There is no ${unknown.map(quote).join(' and no ')}.`);

  const deleted = live.fields.filter(
    ({ key }) => fields.includes(key) && !draft.fields.some((field) => field.key === key),
  );
  const liveCategories = live.categories.map((category) =>
    deleted.map(({ key }) => key).reduce(withoutField, category),
  );
  return {
    fields: takeFromDraft(live.fields, draft.fields, fields),
    categories: takeFromDraft(liveCategories, draft.categories, categories),
  };
}

export function changesBetween(before: SchemaContent, after: SchemaContent): SchemaChange[] {
  return (['fields', 'categories'] as const).flatMap((collection) => {
    const [old, next] = [before, after].map(
      (schema) => new Map<string, Keyed>(schema[collection].map((item) => [item.key, item])),
    );
    const keys = new Set([...(next?.keys() ?? []), ...(old?.keys() ?? [])]);
    return [...keys].flatMap((key): SchemaChange[] => {
      if (!old?.has(key)) return [{ collection, key, action: 'created' }];
      if (!next?.has(key)) return [{ collection, key, action: 'deleted' }];
      return sameValue(old.get(key), next.get(key)) ? [] : [{ collection, key, action: 'updated' }];
    });
  });
}

/** A field that comes back without naming permissions has its old ones, or its values would be laid open. */
function withKeptPermissions(content: SchemaContent, live: StoredSchema): SchemaContent {
  const fields = content.fields.map((field): FieldDefinition => {
    const permissions =
      field.permissions ?? live.deletedFields.find(({ key }) => key === field.key)?.permissions;
    return permissions ? { ...field, permissions } : field;
  });
  return { fields, categories: content.categories };
}

/** The schema that follows `live` if this content is promoted. */
export function succeeding(live: StoredSchema, { fields, categories }: SchemaContent): StoredSchema {
  const isGone = (field: FieldDefinition): boolean => !fields.some(({ key }) => key === field.key);
  const parts = fields.flatMap((field) =>
    field.type === 'record' ? field.fields.map((part) => [`${field.key}.${part.key}`, part.type]) : [],
  );
  return {
    ...live,
    version: live.version + 1,
    fields,
    categories,
    deletedFields: [...live.deletedFields, ...live.fields].filter(isGone),
    partTypes: { ...live.partTypes, ...Object.fromEntries(parts) },
  };
}

async function validated(
  services: Services,
  edit: ConfigEdit,
  proposed: SchemaContent,
): Promise<SchemaContent> {
  const content = withKeptPermissions(proposed, edit.get(liveSchema));
  const faults = await validateSchema(services, content, edit);
  if (faults.length > 0) throw invalid('invalid_schema', faults);
  return content;
}

/** The draft, or a part of it, as it would be promoted. Throws with every fault that it has. */
export async function proposedSchema(
  services: Services,
  edit: ConfigEdit,
  only: Only | undefined,
): Promise<SchemaContent> {
  const draft = await readDraft(services);
  return validated(services, edit, only ? mergeOnly(edit.get(liveSchema), draft, only) : draft);
}

export async function putInForce(
  services: Services,
  edit: ConfigEdit,
  by: string | null,
  content: SchemaContent,
): Promise<Promotion> {
  const live = edit.get(liveSchema);
  const changes = changesBetween(live, content);
  const warnings = warningsAbout(edit, content);
  if (sameValue([live.fields, live.categories], [content.fields, content.categories])) {
    return { version: live.version, dryRun: false, changes, warnings };
  }
  const next = succeeding(live, content);
  const { version } = next;
  edit.set(liveSchema, next);
  edit.set(
    schemaVersions,
    await withVersion(services, edit.get(schemaVersions), { version, at: nowIso(), by }, content),
  );
  edit.announce({ type: 'schema.promoted', version, changes });
  return { version, dryRun: false, changes, warnings };
}

/** Atomic, since the schema is one section of the configuration. It writes no file. */
export function promote(services: Services, viewer: Viewer, only: Only | undefined): Promise<Promotion> {
  return services.config.change(viewer.user, async (edit) => {
    const content = await proposedSchema(services, edit, only);
    const restored = content.fields.filter(({ key }) =>
      edit.get(liveSchema).deletedFields.some((field) => field.key === key),
    );
    // The draft must name the kept permissions too, or the next promote would drop them.
    if (restored.length > 0)
      await editDraft(services, (draft) => withKeptPermissions(draft, edit.get(liveSchema)));
    return putInForce(services, edit, viewer.user, content);
  });
}

/** Promotes new options for one select, whatever else the draft holds. */
export function replaceOptions(
  services: Services,
  viewer: Viewer,
  key: string,
  options: Option[],
): Promise<Promotion> {
  const withOptions = (fields: FieldDefinition[]): FieldDefinition[] =>
    fields.map((field) => (field.key === key && field.type === 'select' ? { ...field, options } : field));
  return services.config.change(viewer.user, async (edit) => {
    const { fields, categories } = edit.get(liveSchema);
    const field = fields.find((candidate) => candidate.key === key);
    if (!field) throw notFound(`field ${quote(key)}`);
    if (field.type !== 'select')
      throw invalidField(key, 'wrong_type', `Only a select has options, not a ${field.type}.`);
    const content = await validated(services, edit, { fields: withOptions(fields), categories });
    await editDraft(services, (draft) => ({ fields: withOptions(draft.fields) }));
    return putInForce(services, edit, viewer.user, content);
  });
}

/** Puts a whole schema in force without going through the draft. */
export function promoteContent(
  services: Services,
  viewer: Viewer,
  { fields, categories }: SchemaContent,
): Promise<Promotion> {
  return services.config.change(viewer.user, async (edit) =>
    putInForce(services, edit, viewer.user, await validated(services, edit, { fields, categories })),
  );
}

/** For a restore, whose files hold values of fields that were deleted. */
export function keepDeletedField(services: Services, viewer: Viewer, field: FieldDefinition): Promise<void> {
  return services.config.change(viewer.user, (edit) => {
    const live = edit.get(liveSchema);
    if (live.fields.some(({ key }) => key === field.key)) return;
    edit.set(liveSchema, { ...live, deletedFields: upsert(live.deletedFields, field) });
  });
}
