import type { CommentEntry } from '../../contract/backup.ts';
import type { Services } from '../../core/services.ts';
import { users } from '../../model/config/people.ts';
import { positionOf, presentComment, storeComment, threadOf } from './store.ts';

const COMMENTS_AT_ONCE = 100;

export interface BackedUpComment {
  entry: CommentEntry;
  position: string;
}

/** The next few of a file's comments. There are no more once it returns none. */
export async function commentsToBackUp(
  services: Services,
  file: string,
  after?: string,
): Promise<BackedUpComment[]> {
  const config = await services.config.current();
  const stored = await services.state.query(threadOf(file), { after, limit: COMMENTS_AT_ONCE });
  return stored.map(({ value }) => ({
    entry: { type: 'comment', file, ...presentComment(config, value) },
    position: positionOf(value),
  }));
}

/** Users have other ids in each deployment, so the author is found by key. Nobody is notified. */
export async function restoreComment(services: Services, entry: CommentEntry): Promise<void> {
  const { type: _type, file, byFormerUser, ...comment } = entry;
  const author = byFormerUser ? undefined : (await services.config.current()).find(users, comment.by);
  await storeComment(services, file, { ...comment, authorId: author?.id ?? null });
}
