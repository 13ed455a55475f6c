import * as z from 'zod';
import { byKey, FolderPath, Key, Name, pageOf } from './common.ts';
import { jobRoute } from './jobs.ts';
import { defineRoute } from './route.ts';

const Share = z
  .object({
    key: z.string(),
    name: z.string(),
    readOnly: z.boolean(),
    bucket: z.string().optional().describe('This and all that follows is for admins only.'),
    prefix: z.string().optional(),
    store: z.object({ endpoint: z.string(), region: z.string(), accessKeyId: z.string() }).optional(),
    crawlEveryMinutes: z.int().nullable().optional(),
    lastCrawl: z.string().optional().describe('The id of its latest crawl job.'),
  })
  .meta({ id: 'Share' });
export type Share = z.output<typeof Share>;

const ShareBody = z.strictObject({
  key: Key.optional(),
  name: Name.optional(),
  bucket: z
    .string()
    .regex(/^[A-Za-z0-9][\w.-]{1,254}$/, "Give the bucket's name alone, without s3:// or a path.")
    .optional()
    .describe('The default is the bucket that the construct declares under this key.'),
  prefix: FolderPath.optional(),
  readOnly: z.boolean().optional(),
  crawlEveryMinutes: z
    .int()
    .min(1)
    .max(525_600)
    .nullable()
    .optional()
    .describe('With null it is crawled on demand only.'),
  store: z
    .strictObject({
      endpoint: z.url({ protocol: /^https?$/ }).max(500),
      region: z
        .string()
        .regex(/^[\w-]{1,64}$/)
        .default('us-east-1'),
      accessKeyId: z.string().regex(/^[!-~]{1,256}$/),
      secretAccessKey: z
        .string()
        .min(1)
        .max(700)
        .optional()
        .describe('Never answered. Leave it out to keep it.'),
    })
    .optional()
    .describe('For a bucket on another S3-compatible store.'),
});
export type ShareBody = z.output<typeof ShareBody>;

export const shares = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/shares',
    summary: 'The shares in which the caller can reach anything',
    access: 'user',
    response: pageOf(Share),
  }),
  get: defineRoute({
    method: 'GET',
    path: '/v1/shares/{key}',
    summary: 'A share',
    access: 'user',
    params: byKey,
    response: Share,
  }),
  put: defineRoute({
    method: 'PUT',
    path: '/v1/shares/{key}',
    summary: 'Connects a bucket and a prefix and starts its first crawl, or changes a share',
    access: 'admin',
    params: byKey,
    body: ShareBody,
    response: Share,
  }),
  delete: defineRoute({
    method: 'DELETE',
    path: '/v1/shares/{key}',
    summary: 'Disconnects a share. Its objects stay, and its values return if it is connected again',
    access: 'admin',
    params: byKey,
  }),
  crawl: defineRoute({
    ...jobRoute,
    path: '/v1/shares/{key}/crawl',
    summary: "Makes a share's records agree with its bucket",
    access: 'admin',
    params: byKey,
  }),
};
