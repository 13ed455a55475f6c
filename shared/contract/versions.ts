import * as z from 'zod';
import { byId, byKey, Instant, PageQuery, pageOf } from './common.ts';
import { File, orJob, VersionId } from './files.ts';
import { defineRoute } from './route.ts';

const FileVersion = z
  .object({
    versionId: z.string().describe('It is "null" where the bucket keeps no versions.'),
    size: z.int(),
    modifiedAt: Instant,
    by: z.string().nullable().describe('Who uploaded it, or null if another tool did.'),
    current: z.boolean(),
  })
  .meta({ id: 'FileVersion' });
export type FileVersion = z.output<typeof FileVersion>;

export const versions = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/files/{id}/versions',
    summary: "A file's contents, newest first",
    access: 'read',
    params: byId,
    query: PageQuery,
    response: pageOf(FileVersion),
  }),
  restore: defineRoute({
    method: 'POST',
    path: '/v1/files/{id}/versions/restore',
    summary: 'Makes an earlier content the newest. A file that takes long answers 202 with a job',
    access: 'write',
    params: byId,
    body: z.strictObject({ versionId: VersionId }),
    response: File,
    otherAnswers: orJob,
    conditional: true,
  }),
  ofShare: defineRoute({
    method: 'GET',
    path: '/v1/shares/{key}/versioning',
    summary: "Whether a share's bucket keeps what is deleted or replaced",
    access: 'user',
    params: byKey,
    response: z.object({
      versioned: z.boolean().nullable().describe('It is null if the store does not say.'),
    }),
  }),
};
