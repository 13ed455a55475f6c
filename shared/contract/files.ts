import * as z from 'zod';
import { DecisionRecord } from './approvals.ts';
import { byId, FolderPath, Instant, Key, NewPath, PageQuery, Path, pageOf, pageQuery } from './common.ts';
import { Job } from './jobs.ts';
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
    decision: DecisionRecord.optional().describe('For the event approval.decided.'),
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
  overwrite: z.boolean().optional().describe('The default is true. With false, an occupied path is refused.'),
});
export type UploadRequest = z.output<typeof UploadRequest>;

const Md5 = z
  .string()
  .regex(/^[A-Za-z0-9+/]{22}==$/, 'Give the 16 bytes of the MD5 in base64.')
  .describe(
    'Of the bytes, in base64. The bucket checks them against it, and one with Object Lock demands it.',
  );

const UploadTicket = z.object({
  url: z.string(),
  method: z.literal('PUT'),
  headers: z.record(z.string(), z.string()),
});
export type UploadTicket = z.output<typeof UploadTicket>;

/** S3's 10,000 parts of 5 GB. */
const MAX_MULTIPART_BYTES = 10_000 * MAX_UPLOAD_BYTES;

const MultipartUpload = z.object({ id: z.string(), partSize: z.int(), partCount: z.int() });
export type MultipartUpload = z.output<typeof MultipartUpload>;

const PartTicket = z.object({
  number: z.int(),
  offset: z.int(),
  size: z.int(),
  url: z
    .string()
    .describe('PUT the bytes from offset on here. The only header is Content-MD5, if md5s were given.'),
});
export type PartTicket = z.output<typeof PartTicket>;

const Download = z.object({
  url: z.string().describe('Always an attachment.'),
  previewUrl: z.string().optional().describe('Shown in place. Only for images, PDF and plain text.'),
  previewType: z.string().optional().describe('The media type that previewUrl answers with.'),
});
export type Download = z.output<typeof Download>;

const Preview = z.object({
  url: z.string().describe('Shown in place.'),
  type: z.string().describe('The media type that it answers with.'),
});
export type Preview = z.output<typeof Preview>;

const Target = z.strictObject({
  share: Key.optional().describe("The default is the file's own."),
  path: NewPath.describe('For a file, one that ends in "/" names the folder to put it into.'),
  overwrite: z.boolean().optional(),
});

export const VersionId = z.string().min(1).max(1024);

const ContentQuery = z.strictObject({
  versionId: VersionId.optional().describe("One of the file's versions. The default is the newest."),
});

export const orJob = { 202: { description: 'The job that does it', response: Job } };

const transferRoute = {
  method: 'POST',
  access: 'write',
  params: byId,
  body: Target,
  response: File,
  otherAnswers: orJob,
  conditional: true,
  waits: true,
} as const;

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
    query: ContentQuery,
    response: Download,
  }),
  preview: defineRoute({
    method: 'GET',
    path: '/v1/files/{id}/preview',
    summary:
      'A short-lived URL that shows an image, a PDF, text, video, audio or a model. It does not count as a download',
    access: 'read',
    params: byId,
    query: ContentQuery,
    response: Preview,
  }),
  upload: defineRoute({
    method: 'POST',
    path: '/v1/uploads',
    summary: 'A short-lived URL to put one file at, with the values that it is to have',
    access: 'write',
    body: UploadRequest.extend({ md5: Md5.optional() }),
    response: UploadTicket,
  }),
  beginMultipart: defineRoute({
    method: 'POST',
    path: '/v1/uploads/multipart',
    summary: 'Begins an upload in parts, for a large file',
    access: 'write',
    body: UploadRequest.extend({ size: z.int().min(1).max(MAX_MULTIPART_BYTES) }),
    response: MultipartUpload,
  }),
  signParts: defineRoute({
    method: 'POST',
    path: '/v1/uploads/multipart/{id}/parts',
    summary: 'Short-lived URLs for parts, which count from 1',
    access: 'write',
    params: byId,
    body: z.strictObject({
      numbers: z.array(z.int().min(1)).min(1).max(100),
      md5s: z.array(Md5).max(100).optional().describe('One for each of the numbers.'),
    }),
    response: z.object({ items: z.array(PartTicket) }),
  }),
  completeMultipart: defineRoute({
    method: 'POST',
    path: '/v1/uploads/multipart/{id}/complete',
    summary: 'Joins the parts, and answers the file',
    access: 'write',
    params: byId,
    response: File,
  }),
  abortMultipart: defineRoute({
    method: 'DELETE',
    path: '/v1/uploads/multipart/{id}',
    summary: 'Discards an upload and its parts',
    access: 'write',
    params: byId,
  }),
  move: defineRoute({
    ...transferRoute,
    path: '/v1/files/{id}/move',
    summary:
      'Moves a file with its id, values and history. A folder, or a file that takes long, answers 202 with a job',
  }),
  copy: defineRoute({
    ...transferRoute,
    path: '/v1/files/{id}/copy',
    summary: 'Copies a file with its values. A folder, or a file that takes long, answers 202 with a job',
  }),
  delete: defineRoute({
    method: 'DELETE',
    path: '/v1/files/{id}',
    summary: 'Moves a file to the trash. A folder answers 202 with a job',
    access: 'write',
    params: byId,
    otherAnswers: orJob,
    conditional: true,
    waits: true,
  }),
  dismissFlags: defineRoute({
    method: 'DELETE',
    path: '/v1/files/{id}/flags',
    summary: 'Dismisses the flags ambiguous_match, earlier_values, grants_stayed and bad_object_value',
    access: 'write',
    params: byId,
    response: File,
  }),
};
