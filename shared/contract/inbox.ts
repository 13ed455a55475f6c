import * as z from 'zod';
import { byKey, Instant, Key, NewPath, PageQuery, pageOf } from './common.ts';
import { defineRoute } from './route.ts';

const Sender = z
  .string()
  .trim()
  .toLowerCase()
  .max(254)
  .regex(/^(\*|[^\s@*]*)@[^\s@*]+$/, 'Use an address, or "@example.com" for a whole domain.');

export const Inbox = z
  .strictObject({
    key: Key,
    address: z
      .string()
      .trim()
      .toLowerCase()
      .max(254)
      .regex(/^[\w.-]+@[a-z0-9.-]+$/, 'Use an address without a "+", such as "invoices@example.com".'),
    share: Key,
    path: NewPath.refine(
      (path) => path === '' || path.endsWith('/'),
      'A folder\'s path ends in "/". The root is "".',
    ),
    allowedSenders: z.array(Sender).min(1).max(1000).optional().describe('Without it, anyone may send.'),
    inlineImages: z.boolean().optional().describe('Also stores the images that are part of the body.'),
  })
  .meta({ id: 'Inbox' });
export type Inbox = z.output<typeof Inbox>;

const MailFile = z.object({
  id: z.string(),
  name: z.string(),
  share: z.string(),
  path: z.string(),
  size: z.int(),
  contentType: z.string().nullable(),
});
export type MailFile = z.output<typeof MailFile>;

export const InboxMessage = z
  .object({
    id: z.string(),
    receivedAt: Instant,
    from: z.string(),
    subject: z.string(),
    status: z.enum(['stored', 'refused']),
    reason: z.enum(['virus', 'spam', 'dmarc', 'sender_not_allowed']).nullable(),
    folder: z.string().nullable(),
    attachments: z.array(MailFile),
    notStored: z
      .array(z.object({ name: z.string(), detail: z.string() }))
      .describe('Parts that were refused, and why.'),
  })
  .meta({ id: 'InboxMessage' });
export type InboxMessage = z.output<typeof InboxMessage>;

const oneInbox = { path: '/v1/inboxes/{key}', access: 'admin', params: byKey } as const;

export const inbox = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/inboxes',
    summary: 'The folders that have a mail address',
    access: 'admin',
    query: PageQuery,
    response: pageOf(Inbox),
  }),
  get: defineRoute({ ...oneInbox, method: 'GET', summary: 'An inbox', response: Inbox }),
  put: defineRoute({
    ...oneInbox,
    method: 'PUT',
    summary: 'Gives a folder a mail address',
    body: Inbox.partial({ key: true }),
    response: Inbox,
  }),
  delete: defineRoute({ ...oneInbox, method: 'DELETE', summary: 'Deletes an inbox. Its files stay' }),
  listMessages: defineRoute({
    ...oneInbox,
    method: 'GET',
    path: '/v1/inboxes/{key}/messages',
    summary: 'What an inbox stored or refused in the last 30 days, newest first',
    query: PageQuery,
    response: pageOf(InboxMessage),
  }),
};
