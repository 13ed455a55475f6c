import * as z from 'zod';
import { Id } from './common.ts';
import { defineRoute } from './route.ts';

export const ThumbnailSize = z.enum(['small', 'large']);
export type ThumbnailSize = z.output<typeof ThumbnailSize>;

export const Thumbnail = z
  .object({
    id: z.string(),
    status: z
      .enum(['ready', 'pending', 'none'])
      .describe('Ask again for what is pending. A file that you may not read has none.'),
    url: z.string().nullable().describe('A WebP image. The URL works for 10 to 15 minutes.'),
  })
  .meta({ id: 'Thumbnail' });
export type Thumbnail = z.output<typeof Thumbnail>;

export const thumbnails = {
  get: defineRoute({
    method: 'POST',
    path: '/v1/thumbnails',
    summary: 'Thumbnails of files, in the order of their ids. Each is made when it is first asked for',
    access: 'user',
    onlyReads: true,
    body: z.strictObject({
      ids: z.array(Id).max(200),
      size: ThumbnailSize.default('small').describe('The longer side is at most 320 or 1,600 pixels.'),
    }),
    response: z.object({ items: z.array(Thumbnail) }),
  }),
};
