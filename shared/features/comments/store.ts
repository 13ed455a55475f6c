import { type Partition, partition, type StateKey, singleItem } from '../../aws/keys.ts';
import type { Stored } from '../../aws/state-table.ts';
import type { Comment } from '../../contract/comments.ts';
import type { Services } from '../../core/services.ts';
import type { Config } from '../../model/config/config.ts';
import { users } from '../../model/config/people.ts';

export interface StoredComment extends Omit<Comment, 'byFormerUser'> {
  /** Tells the author from a later user with the same key. */
  authorId: string | null;
}

/** A file's comments by time. They hang on its id, so they follow it wherever it moves. */
export function threadOf(file: string): Partition<StoredComment> {
  return partition('comments', file);
}

export function positionOf({ at, id }: Pick<Comment, 'at' | 'id'>): string {
  return `${at}#${id}`;
}

/** Leads from a comment's id to its time, and so to its place in the thread. */
export function timeKey(file: string, id: string): StateKey<string> {
  return singleItem('comment', file, id);
}

export async function findComment(
  services: Services,
  file: string,
  id: string,
): Promise<Stored<StoredComment> | undefined> {
  const at = (await services.state.get(timeKey(file, id)))?.value;
  return at === undefined ? undefined : services.state.get(threadOf(file).key(positionOf({ at, id })));
}

/** Stores a comment unless it is there, and returns it as it is stored. */
export async function storeComment(
  services: Services,
  file: string,
  comment: StoredComment,
): Promise<StoredComment> {
  const { id } = comment;
  const at =
    (await services.state.update(timeKey(file, id), (known) => (known ? undefined : comment.at))) ?? '';
  const key = threadOf(file).key(positionOf({ at, id }));
  return (await services.state.update(key, (known) => (known ? undefined : { ...comment, at }))) ?? comment;
}

export function presentComment(config: Config, { authorId, ...comment }: StoredComment): Comment {
  return { ...comment, byFormerUser: config.find(users, comment.by)?.id !== authorId };
}
