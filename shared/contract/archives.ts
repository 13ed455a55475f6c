import * as z from 'zod';
import { Id } from './common.ts';
import { jobRoute } from './jobs.ts';
import { defineRoute } from './route.ts';
import { Fresh, selection } from './search.ts';

export const ArchiveRequest = z
  .strictObject({
    ...selection,
    ids: z.array(Id).min(1).max(20_000).optional().describe('These files and folders, in place of a search.'),
    fresh: Fresh.optional(),
  })
  .meta({ id: 'ArchiveRequest' });
export type ArchiveRequest = z.output<typeof ArchiveRequest>;

export const archives = {
  create: defineRoute({
    ...jobRoute,
    path: '/v1/archives',
    summary: 'Packs files into a ZIP. The result is { url, files, skipped }',
    access: 'user',
    onlyReads: true,
    body: ArchiveRequest,
  }),
};
