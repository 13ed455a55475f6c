import * as z from 'zod';
import { byId, Instant, pageOf, pageQuery, Subject } from './common.ts';
import { defineRoute } from './route.ts';

const RequestStatus = z.enum(['open', 'fulfilled', 'overdue', 'withdrawn']);

export const FileRequest = z
  .object({
    id: z.string(),
    type: z.enum(['file', 'move']),
    status: RequestStatus,
    assignee: z.string(),
    share: z.string(),
    path: z.string().describe('The file that is wanted, or the one to move.'),
    folder: z.string(),
    name: z.string().describe('A wanted name without an extension is met by any extension.'),
    destination: z.string().nullable().describe('The path to move the file to.'),
    file: z.string().nullable().describe('The id of the file to move, or of the one that arrived.'),
    message: z.string().nullable(),
    automation: z.string(),
    createdAt: Instant,
    deadline: Instant.nullable(),
    fulfilledAt: Instant.nullable(),
    closedBy: z
      .object({ user: z.string().nullable(), automation: z.string().nullable() })
      .optional()
      .describe('Who brought or moved the file. Both are null if another tool did it in the bucket.'),
  })
  .meta({ id: 'Request' });
export type FileRequest = z.output<typeof FileRequest>;

const RequestQuery = z.strictObject({
  status: RequestStatus.optional(),
  assignee: z
    .union([z.literal('me'), Subject])
    .optional()
    .describe('"me" is the caller and their groups.'),
  ...pageQuery,
});
export type RequestQuery = z.output<typeof RequestQuery>;

export const requests = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/requests',
    summary: "The file and move requests to the caller and their groups, or an admin's view of all",
    access: 'user',
    query: RequestQuery,
    response: pageOf(FileRequest),
  }),
  withdraw: defineRoute({
    method: 'DELETE',
    path: '/v1/requests/{id}',
    summary: 'Withdraws a request',
    access: 'admin',
    params: byId,
  }),
};
