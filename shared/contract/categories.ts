import * as z from 'zod';
import { byId, FieldKey, FolderPath, Id, Key, Locale, PageQuery, pageOf } from './common.ts';
import { File } from './files.ts';
import { jobRoute } from './jobs.ts';
import { defineRoute } from './route.ts';

const Assignment = z.strictObject({ share: Key, path: FolderPath, category: Key }).meta({ id: 'Assignment' });

const FolderCategory = z.object({
  category: z.string().nullable(),
  assignedTo: z.string().nullable().describe('The folder that it is assigned to: this one, or one above.'),
  deleted: z.boolean().describe('The category is no longer in the schema.'),
});
export type FolderCategory = z.output<typeof FolderCategory>;

const Property = z.looseObject({
  title: z.string(),
  description: z.string().optional(),
  type: z.string(),
  fieldType: z.string(),
  displayOrder: z.int(),
  searchable: z.boolean(),
  readOnly: z.boolean(),
  can: z.object({ write: z.boolean(), edit: z.boolean(), append: z.boolean() }),
});

const FileSchema = z
  .object({
    $schema: z.string(),
    type: z.literal('object'),
    properties: z.record(z.string(), Property),
    required: z.array(z.string()),
    categories: z.array(z.string()),
    columns: z.array(z.string()),
    access: z.enum(['read', 'write', 'admin']),
  })
  .meta({ id: 'FileSchema' });
export type FileSchema = z.output<typeof FileSchema>;

export const categories = {
  assign: defineRoute({
    ...jobRoute,
    method: 'PUT',
    path: '/v1/folders/category',
    summary: 'Assigns a category to a folder, or with null removes it. The job adopts attributes as values',
    access: 'manage',
    body: Assignment.extend({ path: FolderPath.default(''), category: Key.nullable() }),
  }),
  ofFolder: defineRoute({
    method: 'GET',
    path: '/v1/folders/category',
    summary: 'The category that a folder has, by itself or from above',
    access: 'read',
    query: z.strictObject({ share: Key, path: FolderPath.default('') }),
    response: FolderCategory,
  }),
  listAssignments: defineRoute({
    method: 'GET',
    path: '/v1/folders/categories',
    summary: 'The categories assigned to folders that the caller may read',
    access: 'user',
    query: PageQuery,
    response: pageOf(Assignment),
  }),
  fileSchema: defineRoute({
    method: 'GET',
    path: '/v1/files/{id}/schema',
    summary: "A file's fields as JSON Schema, with what the caller may do to each",
    access: 'read',
    params: byId,
    response: FileSchema,
  }),
};

const ConvertRequest = z.strictObject({
  to: FieldKey.describe('A field in force, which receives the values where it is unset.'),
  dryRun: z.boolean().optional(),
  locale: Locale.optional().describe(
    'Settles numbers and dates that are ambiguous, such as 1.234 and 01/02/2026.',
  ),
});

export const values = {
  take: defineRoute({
    method: 'POST',
    path: '/v1/files/{id}/take-values',
    summary:
      'Fills what a file lacks from one of the candidates of its flag ambiguous_match or earlier_values',
    access: 'write',
    params: byId,
    body: z.strictObject({ from: Id }),
    response: File,
    conditional: true,
  }),
  backlinks: defineRoute({
    method: 'GET',
    path: '/v1/files/{id}/backlinks',
    summary: 'The files that link to a file',
    access: 'read',
    params: byId,
    query: PageQuery,
    response: pageOf(File),
  }),
  signature: defineRoute({
    method: 'GET',
    path: '/v1/signatures/{image}',
    summary: 'The image of a signature. Its address cannot be guessed, and is all that guards it',
    access: 'public',
    params: z.strictObject({ image: z.string().regex(/^[0-9a-f]{64}$/) }),
    rawResponse: 'image/*',
  }),
  convert: defineRoute({
    ...jobRoute,
    path: '/v1/schema/fields/{key}/convert',
    summary: "Copies a field's values into a field of another type, and lists those that do not convert",
    access: 'admin',
    params: z.strictObject({ key: FieldKey }),
    body: ConvertRequest,
  }),
  purge: defineRoute({
    ...jobRoute,
    path: '/v1/schema/fields/{key}/purge',
    summary: "Removes a deleted field's values from every file, for good",
    access: 'admin',
    params: z.strictObject({ key: FieldKey }),
  }),
};
