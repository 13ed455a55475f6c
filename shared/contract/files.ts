import * as z from 'zod';
import { byId, FolderPath, Instant, Key, NewPath, PageQuery, Path, pageOf, pageQuery } from './common.ts';
import { defineRoute } from './route.ts';
import { AttributeChanges, FieldChanges, Flag, Origin, Values } from './values.ts';

export const File = z
  .object({
    id: z.string(),
    kind: z.enum(['file', 'folder']),
    share: z.string(),
    path: z.string(),
    name: z.string(),
    size: z.int(),
    contentType: z.string().nullable(),
    modifiedAt: Instant,
    version: z.int(),
    fields: Values,
    origins: z.record(z.string(), Origin),
    attributes: z.record(z.string(), z.string()),
    flags: z.array(Flag),
  })
  .meta({ id: 'File' });
export type File = z.output<typeof File>;

const HistoryEntry = z
  .object({
    version: z.int(),
    at: Instant,
    event: z.string(),
    source: z.string(),
    by: z.string().nullable(),
    changes: z.record(z.string(), z.object({ from: z.unknown(), to: z.unknown() })),
  })
  .meta({ id: 'HistoryEntry' });
export type HistoryEntry = z.output<typeof HistoryEntry>;

/** The most that S3 takes in one PUT. */
const MAX_UPLOAD_BYTES = 5 * 1024 ** 3;

const UploadRequest = z.strictObject({
  share: Key,
  path: NewPath.refine((path) => path !== '' && !path.endsWith('/'), "A file's path ends in its name."),
  size: z.int().min(0).max(MAX_UPLOAD_BYTES),
  contentType: z
    .string()
    .max(255)
    .regex(/^[\w.+-]+\/[\w.+-]+(;[ -~]*)?$/, 'Use a media type, such as "application/pdf".')
    .optional(),
  fields: Values.optional(),
});
export type UploadRequest = z.output<typeof UploadRequest>;

const UploadTicket = z.object({
  url: z.string(),
  method: z.literal('PUT'),
  headers: z.record(z.string(), z.string()),
});
export type UploadTicket = z.output<typeof UploadTicket>;

export const files = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/files',
    summary: "A folder's children, by name",
    access: 'read',
    query: z.strictObject({ share: Key, folder: FolderPath.default(''), ...pageQuery }),
    response: pageOf(File),
  }),
  lookup: defineRoute({
    method: 'GET',
    path: '/v1/files/lookup',
    summary: 'The file at a path',
    access: 'read',
    query: z.strictObject({ share: Key, path: Path }),
    response: File,
  }),
  get: defineRoute({
    method: 'GET',
    path: '/v1/files/{id}',
    summary: 'A file',
    access: 'read',
    params: byId,
    response: File,
  }),
  updateFields: defineRoute({
    method: 'PATCH',
    path: '/v1/files/{id}/fields',
    summary: "Changes a file's values, all or nothing",
    access: 'write',
    params: byId,
    body: FieldChanges,
    response: File,
    conditional: true,
  }),
  updateAttributes: defineRoute({
    method: 'PATCH',
    path: '/v1/files/{id}/attributes',
    summary: "Changes a file's free-form attributes",
    access: 'write',
    params: byId,
    body: AttributeChanges,
    response: File,
    conditional: true,
  }),
  history: defineRoute({
    method: 'GET',
    path: '/v1/files/{id}/history',
    summary: "A file's changes, newest first",
    access: 'read',
    params: byId,
    query: PageQuery,
    response: pageOf(HistoryEntry),
  }),
  download: defineRoute({
    method: 'GET',
    path: '/v1/files/{id}/download',
    summary: "A short-lived URL of a file's content",
    access: 'read',
    params: byId,
    response: z.object({ url: z.string() }),
  }),
  upload: defineRoute({
    method: 'POST',
    path: '/v1/uploads',
    summary: 'A short-lived URL to put one file at, with the values that it is to have',
    access: 'write',
    body: UploadRequest,
    response: UploadTicket,
  }),
};
