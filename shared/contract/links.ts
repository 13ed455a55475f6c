import * as z from 'zod';
import { grants } from './access.ts';
import { byId, Id, Instant, PageQuery, Path, pageOf, Subject } from './common.ts';
import { defineRoute } from './route.ts';

const Sharing = z.strictObject({
  subject: Subject,
  access: z.enum(['read', 'write']).nullable().default('read').describe('null takes the access back.'),
});
export type Sharing = z.output<typeof Sharing>;

const Link = z
  .object({
    id: z.string(),
    file: z.string(),
    createdBy: z.string().nullable(),
    createdAt: Instant,
    expiresAt: Instant,
    hasPassword: z.boolean(),
    page: z.boolean().optional(),
  })
  .meta({ id: 'Link' });
export type Link = z.output<typeof Link>;

const Password = z.string().min(1).max(200);

const LinkRequest = z.strictObject({
  expiresAt: Instant,
  password: Password.optional(),
  page: z.boolean().optional().describe('A browser gets a page with a preview, in place of the download.'),
});
export type LinkRequest = z.output<typeof LinkRequest>;

const byToken = z.strictObject({ token: Id });

const position = {
  path: Path.default('').describe('Within a shared folder.'),
  cursor: z.string().min(1).optional(),
};

const Entry = z.object({
  kind: z.enum(['file', 'folder']),
  name: z.string(),
  path: z.string(),
  size: z.int(),
});

const LinkContent = z.object({
  ...Entry.shape,
  url: z.string().optional().describe('For a file: a short-lived URL of its content.'),
  items: z.array(Entry).optional().describe('For a folder: its children.'),
  nextCursor: z.string().nullable().optional(),
});
export type LinkContent = z.output<typeof LinkContent>;

const inBrowser = {
  rawResponse: 'text/html',
  otherAnswers: {
    303: { description: "To the file's content" },
    '4XX': {
      description: 'The form for the password, or why the link does not open',
      rawResponse: 'text/html',
    },
  },
} as const;

export const links = {
  share: defineRoute({
    method: 'POST',
    path: '/v1/files/{id}/share',
    summary: 'Shares a file or folder with a user or group',
    access: 'manage',
    params: byId,
    body: Sharing,
    response: Sharing,
  }),
  access: defineRoute({
    method: 'GET',
    path: '/v1/files/{id}/access',
    summary: 'The grants that give access to a file or folder: its own, and those on folders above it',
    access: 'manage',
    params: byId,
    query: PageQuery,
    response: grants.list.response,
  }),
  create: defineRoute({
    method: 'POST',
    path: '/v1/files/{id}/links',
    summary: 'Makes a public link to a file or folder. Its URL is answered this once',
    access: 'manage',
    params: byId,
    body: LinkRequest,
    response: z.object({ ...Link.shape, url: z.string(), token: z.string() }),
  }),
  list: defineRoute({
    method: 'GET',
    path: '/v1/files/{id}/links',
    summary: "A file's public links that have not expired",
    access: 'manage',
    params: byId,
    query: PageQuery,
    response: pageOf(Link),
  }),
  revoke: defineRoute({
    method: 'DELETE',
    path: '/v1/links/{id}',
    summary: 'Revokes a public link',
    access: 'manage',
    params: byId,
  }),
  open: defineRoute({
    method: 'POST',
    path: '/v1/public/{token}/open',
    summary: 'What a public link leads to',
    access: 'public',
    params: byToken,
    body: z.strictObject({ ...position, password: Password.optional() }),
    response: LinkContent,
  }),
  page: defineRoute({
    method: 'GET',
    path: '/v1/public/{token}',
    summary: 'A public link in a browser: a download, a preview, a folder, or a form for its password',
    access: 'public',
    params: byToken,
    // Mail and chat programs add parameters of their own to links.
    query: z.object({
      ...position,
      pass: z.string().max(200).optional(),
      download: z.string().max(200).optional().describe('With any value, a link with a page downloads.'),
    }),
    ...inBrowser,
  }),
  unlock: defineRoute({
    method: 'POST',
    path: '/v1/public/{token}',
    summary: "Takes the form with a public link's password",
    access: 'public',
    params: byToken,
    rawBody: ['application/x-www-form-urlencoded'],
    ...inBrowser,
  }),
};
