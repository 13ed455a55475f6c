import { comments } from '../../contract/comments.ts';
import { route } from '../../core/http/route.ts';
import { addComment, deleteComment, editComment, listComments } from './thread.ts';

export const commentRoutes = [
  route(comments.list, ({ services, viewer, params, query }) =>
    listComments(services, viewer, params.id, query),
  ),
  route(comments.add, ({ services, viewer, params, body, operation }) =>
    addComment(services, viewer, params.id, body.text, operation),
  ),
  route(comments.edit, ({ services, viewer, params, body }) =>
    editComment(services, viewer, params, body.text),
  ),
  route(comments.delete, ({ services, viewer, params }) => deleteComment(services, viewer, params)),
];
