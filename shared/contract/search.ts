import * as z from 'zod';
import { FolderPath, Id, Key, MAX_LIMIT } from './common.ts';
import { File } from './files.ts';
import { Filter } from './filter.ts';
import { jobRoute } from './jobs.ts';
import { defineRoute } from './route.ts';

export const SearchRequest = z
  .strictObject({
    filter: Filter.optional(),
    share: Key.optional(),
    folder: FolderPath.optional().describe('Searches this folder and all below it.'),
    sort: z.array(z.string()).max(5).optional().describe('Keys or built-ins. A leading "-" reverses one.'),
    facets: z.array(z.string()).max(50).optional(),
    limit: z.int().min(0).max(MAX_LIMIT).default(50),
    cursor: z.string().min(1).optional(),
    fresh: z.array(Id).max(100).optional().describe('Files to read from the table first.'),
  })
  .meta({ id: 'SearchRequest' });
export type SearchRequest = z.output<typeof SearchRequest>;

const Bucket = z.object({ value: z.union([z.string(), z.number(), z.boolean(), z.null()]), count: z.int() });
export type Bucket = z.output<typeof Bucket>;

const SearchResult = z
  .object({
    items: z.array(File),
    total: z.int(),
    nextCursor: z.string().nullable(),
    facets: z.record(z.string(), z.array(Bucket)),
  })
  .meta({ id: 'SearchResult' });
export type SearchResult = z.output<typeof SearchResult>;

export const search = {
  query: defineRoute({
    method: 'POST',
    path: '/v1/search',
    summary: 'Finds files by their values',
    access: 'user',
    body: SearchRequest,
    response: SearchResult,
  }),
  snapshot: defineRoute({
    ...jobRoute,
    path: '/v1/search/snapshot',
    summary: 'Folds the change feed into a new snapshot now',
    access: 'admin',
  }),
  rebuild: defineRoute({
    ...jobRoute,
    path: '/v1/search/rebuild',
    summary: 'Builds search anew from the table',
    access: 'admin',
  }),
};
