import type { Stored } from '../../aws/state-table.ts';
import type { Comment } from '../../contract/comments.ts';
import { readFile } from '../../core/files/read.ts';
import type { Services } from '../../core/services.ts';
import { emitEvent } from '../../core/timers.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { users } from '../../model/config/people.ts';
import { eventFile } from '../../model/files/event.ts';
import type { FileState, Operation } from '../../model/files/record.ts';
import { forbidden, notFound } from '../../util/errors.ts';
import { derivedId } from '../../util/ids.ts';
import { decodeCursor, type Page, type PageRequest, TextCursor, toPage } from '../../util/pages.ts';
import { nowIso } from '../../util/time.ts';
import { mentionsIn } from './mentions.ts';
import {
  findComment,
  positionOf,
  presentComment,
  type StoredComment,
  storeComment,
  threadOf,
  timeKey,
} from './store.ts';

interface CommentParams {
  /** The file's. */
  id: string;
  comment: string;
}

function idOf({ config, user }: Viewer): string | null {
  return config.find(users, user ?? '')?.id ?? null;
}

function isAuthor(viewer: Viewer, { authorId }: StoredComment): boolean {
  return authorId !== null && authorId === idOf(viewer);
}

function announce(services: Services, file: FileState, comment: Comment): Promise<void> {
  const { id, by, at, editedAt } = comment;
  return emitEvent(services, {
    id: derivedId(id, editedAt ?? 'added'),
    type: editedAt ? 'comment.edited' : 'comment.added',
    at: editedAt ?? at,
    user: by,
    causes: [],
    comment,
    file: eventFile(file),
  });
}

async function readComment(
  services: Services,
  viewer: Viewer,
  { id, comment }: CommentParams,
): Promise<{ file: FileState; stored: Stored<StoredComment> }> {
  const file = await readFile(services, viewer, id);
  const stored = await findComment(services, id, comment);
  if (!stored) throw notFound('such comment');
  return { file, stored };
}

export async function listComments(
  services: Services,
  viewer: Viewer,
  id: string,
  { limit, cursor }: PageRequest,
): Promise<Page<Comment>> {
  await readFile(services, viewer, id);
  const range = { after: decodeCursor(cursor, TextCursor), limit: limit + 1 };
  const stored = await services.state.query(threadOf(id), range);
  const comments = stored.map(({ value }) => presentComment(viewer.config, value));
  return toPage(comments, limit, positionOf);
}

export async function addComment(
  services: Services,
  viewer: Viewer,
  id: string,
  text: string,
  operation: Operation,
): Promise<Comment> {
  const file = await readFile(services, viewer, id);
  const authorId = idOf(viewer);
  const stored = await storeComment(services, id, {
    ...{ id: derivedId(operation.id, authorId ?? ''), by: viewer.user ?? '', authorId, at: nowIso() },
    ...{ text, mentions: mentionsIn(viewer.config, text), editedAt: null },
  });
  const comment = presentComment(viewer.config, stored);
  await announce(services, file, comment);
  return comment;
}

export async function editComment(
  services: Services,
  viewer: Viewer,
  params: CommentParams,
  text: string,
): Promise<Comment> {
  const { file, stored } = await readComment(services, viewer, params);
  if (!isAuthor(viewer, stored.value)) throw forbidden('Only its author can edit a comment.');
  const changes = { text, mentions: mentionsIn(viewer.config, text), editedAt: nowIso() };
  const edited = await services.state.update(stored.key, (current) =>
    current && current.text !== text ? { ...current, ...changes } : undefined,
  );
  if (!edited) throw notFound('such comment');
  const comment = presentComment(viewer.config, edited);
  if (edited.editedAt !== null) await announce(services, file, comment);
  return comment;
}

export async function deleteComment(
  services: Services,
  viewer: Viewer,
  params: CommentParams,
): Promise<void> {
  const { stored } = await readComment(services, viewer, params);
  if (!isAuthor(viewer, stored.value) && !viewer.admin)
    throw forbidden('Only its author, or an admin, can delete a comment.');
  await services.state.delete(stored.key);
  await services.state.delete(timeKey(params.id, params.comment));
}
