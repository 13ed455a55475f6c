import * as z from 'zod';
import { Id } from './common.ts';
import { jobRoute } from './jobs.ts';
import { defineRoute } from './route.ts';
import { Fresh, selection } from './search.ts';
import { fieldChanges } from './values.ts';

export const BulkRequest = z
  .strictObject({
    ...selection,
    ids: z.array(Id).max(10_000).optional().describe('These very files, in place of a search.'),
    fresh: Fresh.optional(),
    ...fieldChanges,
    dryRun: z.boolean().optional().describe('Counts and checks, and changes nothing.'),
  })
  .meta({ id: 'BulkRequest' });
export type BulkRequest = z.output<typeof BulkRequest>;

export const bulk = {
  edit: defineRoute({
    ...jobRoute,
    path: '/v1/bulk',
    summary: 'Changes the values of many files. The result is { matched, updated, failed }',
    access: 'write',
    body: BulkRequest,
  }),
};
