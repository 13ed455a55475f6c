import * as z from 'zod';
import { byId, FolderPath, Instant, Key, NewPath, pageOf, pageQuery } from './common.ts';
import { File, orJob } from './files.ts';
import { defineRoute } from './route.ts';

const DeletedFile = z
  .object({
    ...File.shape,
    deletedAt: Instant,
    deletedBy: z.string().nullable().describe('A user or an automation, or null if another tool deleted it.'),
  })
  .meta({ id: 'DeletedFile' });
export type DeletedFile = z.output<typeof DeletedFile>;

const TrashQuery = z.strictObject({
  share: Key.optional().describe('The default is every share.'),
  folder: FolderPath.default('').describe('Only what was at or below this folder.'),
  ...pageQuery,
});
export type TrashQuery = z.output<typeof TrashQuery>;

export const trash = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/trash',
    summary: 'Deleted files and folders, newest first. A page that is not the last may be short',
    access: 'read',
    query: TrashQuery,
    response: pageOf(DeletedFile),
  }),
  restore: defineRoute({
    method: 'POST',
    path: '/v1/files/{id}/restore',
    summary:
      'Brings a deleted file back with its content, id, values and history. A folder, or a file that takes long, answers 202 with a job',
    access: 'write',
    params: byId,
    body: z.strictObject({
      path: NewPath.optional().describe(
        'The default is where it was. For a file, one that ends in "/" names the folder to put it into.',
      ),
    }),
    response: File,
    otherAnswers: orJob,
    waits: true,
  }),
  purge: defineRoute({
    method: 'DELETE',
    path: '/v1/trash/{id}',
    summary:
      'Removes a deleted file for good, with its versions and history. A folder answers 202 with a job',
    access: 'manage',
    params: byId,
    otherAnswers: orJob,
    waits: true,
  }),
};
