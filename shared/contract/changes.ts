import * as z from 'zod';
import { Instant, pageQuery } from './common.ts';
import { File } from './files.ts';
import { defineRoute } from './route.ts';

const Change = z
  .object({
    event: z.string(),
    at: Instant,
    source: z.string(),
    by: z.string().nullable(),
    id: z.string().describe("The file's id."),
    version: z
      .int()
      .describe('A change may come twice or late. Of those of one file, the highest version is the latest.'),
    file: File.nullable().describe('The file at that version, or null if it was moved out of sight.'),
    deleted: z.boolean().describe('The file is gone, for this caller at least.'),
    from: z.object({ share: z.string(), path: z.string() }).optional(),
    changes: z.record(z.string(), z.object({ from: z.unknown(), to: z.unknown() })),
  })
  .meta({ id: 'Change' });
export type Change = z.output<typeof Change>;

const Changes = z.object({
  items: z.array(Change),
  nextCursor: z.string().describe('Never null: keep it, and ask again later.'),
  hasMore: z.boolean().describe('More may be there already.'),
});
export type Changes = z.output<typeof Changes>;

export const changes = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/changes',
    summary: 'The change feed, oldest first, as far as the caller may see it. cursor=now starts at its end',
    access: 'user',
    query: z.strictObject(pageQuery),
    response: Changes,
  }),
};
