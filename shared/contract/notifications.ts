import * as z from 'zod';
import { Id, Instant, pageOf, pageQuery, QueryFlag } from './common.ts';
import { defineRoute } from './route.ts';

/** The count of unread notifications stops here. */
export const MAX_UNREAD = 100;

const NotificationType = z.enum([
  'approval.opened',
  'approval.overdue',
  'approval.decided',
  'approval.stuck',
  'request.opened',
  'request.overdue',
  'comment.mention',
  'run.failed',
  'folder.grants_stayed',
]);

const Notification = z
  .object({
    id: z.string(),
    type: NotificationType,
    file: z.string().nullable(),
    at: Instant,
    read: z.boolean(),
    title: z.string(),
    link: z.string().describe('The path of the page in the console.'),
    about: z.string().describe('The id of the approval, request, comment or run.'),
  })
  .meta({ id: 'Notification' });
export type Notification = z.output<typeof Notification>;

const NotificationQuery = z.strictObject({ unread: QueryFlag.optional(), ...pageQuery });
export type NotificationQuery = z.output<typeof NotificationQuery>;

const Unread = z.object({ unread: z.int().describe(`At most ${MAX_UNREAD}.`) });

const Settings = z.strictObject({ mail: z.boolean().describe('Each notification also comes by mail.') });

export const notifications = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/notifications',
    summary: "The caller's notifications of the last 90 days, newest first",
    access: 'user',
    query: NotificationQuery,
    response: pageOf(Notification),
  }),
  count: defineRoute({
    method: 'GET',
    path: '/v1/notifications/count',
    summary: "How many of the caller's notifications are unread",
    access: 'user',
    response: Unread,
  }),
  markRead: defineRoute({
    method: 'POST',
    path: '/v1/notifications/read',
    summary: "Marks some of the caller's notifications as read, or all",
    access: 'user',
    body: z.strictObject({
      ids: z.array(Id).max(100).optional(),
      about: Id.optional().describe('Those about this approval, request, comment or run.'),
    }),
    response: Unread,
  }),
  getSettings: defineRoute({
    method: 'GET',
    path: '/v1/notifications/settings',
    summary: 'Whether the caller gets notifications by mail',
    access: 'user',
    response: Settings,
  }),
  putSettings: defineRoute({
    method: 'PUT',
    path: '/v1/notifications/settings',
    summary: "Turns the caller's mail on or off",
    access: 'user',
    body: Settings,
    response: Settings,
  }),
};
