import * as z from 'zod';
import { byId, Id, Instant, PageQuery, pageOf } from './common.ts';
import { defineRoute } from './route.ts';

export const MAX_COMMENT_CHARACTERS = 10_000;

export const Comment = z
  .object({
    id: z.string(),
    by: z.string(),
    at: Instant,
    text: z.string(),
    mentions: z.array(z.string()).describe('The keys of the users that the text mentions.'),
    editedAt: Instant.nullable(),
    byFormerUser: z.boolean().describe('The author is deleted. A user who has that key now is someone else.'),
  })
  .meta({ id: 'Comment' });
export type Comment = z.output<typeof Comment>;

const CommentBody = z.strictObject({
  text: z
    .string()
    .max(MAX_COMMENT_CHARACTERS, `A comment has at most ${MAX_COMMENT_CHARACTERS} characters.`)
    .refine((text) => text.trim() !== '', 'A comment needs some text.')
    .describe('Plain text. @KEY mentions a user.'),
});

const byComment = z.strictObject({ id: Id, comment: Id });

export const comments = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/files/{id}/comments',
    summary: "A file's comments, oldest first",
    access: 'read',
    params: byId,
    query: PageQuery,
    response: pageOf(Comment),
  }),
  add: defineRoute({
    method: 'POST',
    path: '/v1/files/{id}/comments',
    summary: 'Adds a comment, and notifies the users that it mentions if they may read the file',
    access: 'read',
    params: byId,
    body: CommentBody,
    response: Comment,
  }),
  edit: defineRoute({
    method: 'PATCH',
    path: '/v1/files/{id}/comments/{comment}',
    summary: "Changes the text of the caller's own comment",
    access: 'read',
    params: byComment,
    body: CommentBody,
    response: Comment,
  }),
  delete: defineRoute({
    method: 'DELETE',
    path: '/v1/files/{id}/comments/{comment}',
    summary: "Deletes the caller's own comment. An admin can delete anyone's",
    access: 'read',
    params: byComment,
  }),
};
