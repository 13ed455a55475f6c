import * as z from 'zod';
import { byKey, FieldKey, Instant, Key, Name, PageQuery, pageOf, Warnings } from './common.ts';
import { FieldBody, FieldDefinition, MAX_OPTIONS, Options, Precision } from './fields.ts';
import { Filter } from './filter.ts';
import { defineRoute } from './route.ts';

export const MAX_FIELDS = 500;
const MAX_CATEGORIES = 500;

const Bound = z.union([z.number(), z.string().max(40)]);

const CategoryField = z.strictObject({
  field: FieldKey,
  required: z.boolean().optional(),
  default: z.unknown().optional(),
  precision: Precision.optional(),
  min: Bound.optional(),
  max: Bound.optional(),
  options: z
    .array(z.string().max(200))
    .min(1)
    .max(MAX_OPTIONS)
    .optional()
    .describe('For a select: the keys of the options that are allowed in this category.'),
});
export type CategoryField = z.output<typeof CategoryField>;

export const CategoryDefinition = z
  .strictObject({
    key: Key,
    name: Name,
    description: z.string().max(2000).optional(),
    match: Filter.optional(),
    fields: z.array(z.union([FieldKey, CategoryField])).max(MAX_FIELDS),
    columns: z.array(z.string().max(200)).max(MAX_FIELDS).optional(),
    extract: z
      .record(FieldKey, z.string().max(100))
      .optional()
      .describe('What extractors fill each field with.'),
    threshold: z
      .number()
      .min(0)
      .max(1)
      .optional()
      .describe('Below this confidence a value is only suggested.'),
    strict: z.boolean().optional().describe('Flags every free-form attribute of its files.'),
  })
  .meta({ id: 'Category' });
export type CategoryDefinition = z.output<typeof CategoryDefinition>;

const content = {
  fields: z.array(FieldDefinition).max(MAX_FIELDS),
  categories: z.array(CategoryDefinition).max(MAX_CATEGORIES),
};

export type SchemaContent = { fields: FieldDefinition[]; categories: CategoryDefinition[] };

const Schema = z.object({ version: z.int(), ...content }).meta({ id: 'Schema' });
const Draft = z
  .object({ version: z.int().describe('Counts the edits of the draft, for If-Match.'), ...content })
  .meta({ id: 'Draft' });

const byFieldKey = z.strictObject({ key: FieldKey });
const byVersion = z.strictObject({ version: z.coerce.number<number>().int().min(1) });

const Use = z.object({ collection: z.string(), key: z.string() });
export type Use = z.output<typeof Use>;

const SchemaChange = z.object({
  collection: z.enum(['fields', 'categories']),
  key: z.string(),
  action: z.enum(['created', 'updated', 'deleted']),
  flagged: z.int().optional().describe('In a dry run: how many more files this change would flag.'),
  usedBy: z
    .array(Use)
    .optional()
    .describe('In a dry run: what uses the thing, or the options, being removed.'),
});
export type SchemaChange = z.output<typeof SchemaChange>;

const Promotion = z
  .object({
    version: z.int(),
    dryRun: z.boolean(),
    flagged: z.int().optional().describe('In a dry run: how many more files all the changes would flag.'),
    changes: z.array(SchemaChange),
    warnings: Warnings,
  })
  .meta({ id: 'Promotion' });
export type Promotion = z.output<typeof Promotion>;

const Only = z.union([
  z.strictObject({ fields: z.array(FieldKey).optional(), categories: z.array(Key).optional() }),
  z.array(Key).describe('Keys of fields, of categories or of both.'),
]);
export type Only = z.output<typeof Only>;

const SchemaVersion = z.object({ version: z.int(), at: Instant, by: z.string().nullable() });

const draftEdit = { access: 'admin', response: Draft, conditional: true } as const;

export const schema = {
  get: defineRoute({
    method: 'GET',
    path: '/v1/schema',
    summary: 'The schema in force, as far as the caller may see it',
    access: 'user',
    response: Schema,
  }),
  getDraft: defineRoute({
    method: 'GET',
    path: '/v1/schema/draft',
    summary: 'The draft that admins share',
    access: 'admin',
    response: Draft,
  }),
  putDraft: defineRoute({
    ...draftEdit,
    method: 'PUT',
    path: '/v1/schema/draft',
    summary: 'Replaces the draft',
    body: z.strictObject({
      version: z.int().optional().describe('Ignored, so that what was read can be sent back.'),
      fields: content.fields.default([]),
      categories: content.categories.default([]),
    }),
  }),
  discardDraft: defineRoute({
    ...draftEdit,
    method: 'DELETE',
    path: '/v1/schema/draft',
    summary: 'Resets the draft to the schema in force',
  }),
  putField: defineRoute({
    ...draftEdit,
    method: 'PUT',
    path: '/v1/schema/draft/fields/{key}',
    summary: 'Adds or replaces a field in the draft',
    params: byFieldKey,
    body: FieldBody,
  }),
  deleteField: defineRoute({
    ...draftEdit,
    method: 'DELETE',
    path: '/v1/schema/draft/fields/{key}',
    summary: 'Removes a field from the draft, and from the lists of its categories',
    params: byFieldKey,
  }),
  putCategory: defineRoute({
    ...draftEdit,
    method: 'PUT',
    path: '/v1/schema/draft/categories/{key}',
    summary: 'Adds or replaces a category in the draft',
    params: byKey,
    body: CategoryDefinition.partial({ key: true }),
  }),
  deleteCategory: defineRoute({
    ...draftEdit,
    method: 'DELETE',
    path: '/v1/schema/draft/categories/{key}',
    summary: 'Removes a category from the draft',
    params: byKey,
  }),
  duplicateField: defineRoute({
    ...draftEdit,
    method: 'POST',
    path: '/v1/schema/draft/fields/{key}/duplicate',
    summary: 'Copies a field of the draft under a new key',
    params: byFieldKey,
    body: z.strictObject({ key: FieldKey, name: Name.optional() }),
  }),
  duplicateCategory: defineRoute({
    ...draftEdit,
    method: 'POST',
    path: '/v1/schema/draft/categories/{key}/duplicate',
    summary: 'Copies a category of the draft under a new key',
    params: byKey,
    body: z.strictObject({ key: Key, name: Name.optional() }),
  }),
  restoreField: defineRoute({
    ...draftEdit,
    method: 'POST',
    path: '/v1/schema/draft/fields/{key}/restore',
    summary: 'Puts a deleted field back into the draft',
    params: byFieldKey,
  }),
  reorderDraft: defineRoute({
    ...draftEdit,
    method: 'POST',
    path: '/v1/schema/draft/order',
    summary: 'Reorders the draft. What is not named follows in its present order',
    body: z.strictObject({ fields: z.array(FieldKey).optional(), categories: z.array(Key).optional() }),
  }),
  promote: defineRoute({
    method: 'POST',
    path: '/v1/schema/promote',
    summary: 'Validates the draft, or a part of it, and puts it in force',
    access: 'admin',
    body: z.strictObject({ dryRun: z.boolean().optional(), only: Only.optional() }),
    response: Promotion,
  }),
  replaceOptions: defineRoute({
    method: 'PUT',
    path: '/v1/schema/fields/{key}/options',
    summary: "Replaces a select's options, and promotes just that",
    access: 'admin',
    params: byFieldKey,
    body: z.strictObject({ options: Options }),
    response: Promotion,
  }),
  listDeletedFields: defineRoute({
    method: 'GET',
    path: '/v1/schema/deleted-fields',
    summary: 'Fields that were deleted, and whose values are still kept',
    access: 'admin',
    query: PageQuery,
    response: pageOf(FieldDefinition),
  }),
  listVersions: defineRoute({
    method: 'GET',
    path: '/v1/schema/versions',
    summary: 'Every promoted version, newest first',
    access: 'admin',
    query: PageQuery,
    response: pageOf(SchemaVersion),
  }),
  getVersion: defineRoute({
    method: 'GET',
    path: '/v1/schema/versions/{version}',
    summary: 'The schema as it was at a version',
    access: 'admin',
    params: byVersion,
    response: Schema,
  }),
  restoreVersion: defineRoute({
    ...draftEdit,
    method: 'POST',
    path: '/v1/schema/versions/{version}/restore',
    summary: 'Makes an earlier version the draft',
    params: byVersion,
  }),
};
