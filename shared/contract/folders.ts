import * as z from 'zod';
import { FolderPath, Key } from './common.ts';
import { File } from './files.ts';
import { jobRoute } from './jobs.ts';
import { defineRoute } from './route.ts';
import { Values } from './values.ts';

const folder = { share: Key, path: FolderPath };

const FolderTransfer = z.strictObject({
  ...folder,
  to: z.strictObject({
    share: Key.optional().describe("The default is the folder's own."),
    path: FolderPath,
  }),
  overwrite: z
    .boolean()
    .optional()
    .describe('Merges into a folder that exists, replacing files of the same names.'),
});

const FolderNode = z
  .object({
    id: z.string(),
    share: z.string(),
    path: z.string(),
    name: z.string(),
    fields: Values,
    fileCount: z.int().describe('Of the files directly in it.'),
    folderCount: z.int(),
    get folders(): z.ZodOptional<z.ZodArray<z.ZodType<FolderNode>>> {
      return z.array(FolderNode).optional().describe('Absent below the depth that was asked for.');
    },
  })
  .meta({ id: 'FolderNode' });

export interface FolderNode {
  id: string;
  share: string;
  path: string;
  name: string;
  fields: Record<string, unknown>;
  fileCount: number;
  folderCount: number;
  folders?: FolderNode[];
}

const FolderTree = z.object({
  ...FolderNode.shape,
  truncated: z.boolean().describe('The tree has more folders than one answer holds.'),
});
export type FolderTree = z.output<typeof FolderTree>;

const TreeQuery = z.strictObject({
  share: Key,
  path: FolderPath.default(''),
  depth: z.coerce.number<number>().int().min(0).max(20).default(1),
  fields: z.string().default('').describe('Field keys, separated by commas.'),
  sort: z.string().default('$name').describe('$name or a field key. A leading "-" reverses it.'),
});
export type TreeQuery = z.output<typeof TreeQuery>;

export const folders = {
  tree: defineRoute({
    method: 'GET',
    path: '/v1/folders/tree',
    summary: 'Nested folders to a depth, with chosen fields and file counts',
    access: 'read',
    query: TreeQuery,
    response: FolderTree,
  }),
  create: defineRoute({
    method: 'POST',
    path: '/v1/folders',
    summary: 'Makes a folder and those above it, or answers the one that exists',
    access: 'write',
    body: z.strictObject(folder),
    response: File,
  }),
  move: defineRoute({
    ...jobRoute,
    path: '/v1/folders/move',
    summary: 'Moves a folder with all that is in it, its category and its grants',
    access: 'write',
    body: FolderTransfer,
  }),
  copy: defineRoute({
    ...jobRoute,
    path: '/v1/folders/copy',
    summary: 'Copies a folder with all that is in it',
    access: 'write',
    body: FolderTransfer,
  }),
  delete: defineRoute({
    ...jobRoute,
    path: '/v1/folders/delete',
    summary: 'Deletes a folder with all that is in it',
    access: 'write',
    body: z.strictObject(folder),
  }),
};
