import { type Partition, partition, type StateKey, singleItem } from '../../aws/keys.ts';
import type { Notification } from '../../contract/notifications.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import type { FileState } from '../../model/files/record.ts';
import { DAY } from '../../util/time.ts';

const KEPT_MS = 90 * DAY;

/** What a user is told. It holds no value and no path of a file: those are looked up for each reading. */
export interface News extends Pick<Notification, 'type' | 'file' | 'about'> {
  /** The subjects that it is for. A user who is none of them any more no longer sees it, unless an admin. */
  audience: string[];
  /** What the title needs besides the file: a user's name, an automation's, or the path that is asked for. */
  words: { who?: string; automation?: string; outcome?: string; path?: string; again?: boolean };
}

export interface StoredNotification extends News, Pick<Notification, 'id' | 'at' | 'read'> {
  userId: string;
  /** It is in its lists, and its mail is sent. */
  delivered: boolean;
  /** Until then one worker is delivering it. */
  claimedUntil?: number;
}

export function notificationKey(id: string): StateKey<StoredNotification> {
  return singleItem('notification', id);
}

/** The ids of a user's notifications by time. They go by the user's id, so a namesake inherits none. */
export const notificationLists = {
  all: (userId: string): Partition<string> => partition('notifications', userId),
  unread: (userId: string): Partition<string> => partition('notifications', userId, 'unread'),
};

export function positionOf({ at, id }: StoredNotification): string {
  return `${at}#${id}`;
}

export function expiryOf({ at }: Pick<StoredNotification, 'at'>): { expiresAt: number } {
  return { expiresAt: Date.parse(at) + KEPT_MS };
}

/** `file` is the one that the news is about, as it is now. Admins hear of a run that failed on a deleted file. */
export function mayHear(viewer: Viewer, news: News, file: FileState | undefined): boolean {
  if (viewer.admin && news.type === 'run.failed') return true;
  const isOpenToThem = file !== undefined && !file.deletedAt && !file.ignored && viewer.has('read', file);
  const isForThem = viewer.admin || news.audience.some((subject) => viewer.subjects.has(subject));
  return isForThem && (news.file === null || isOpenToThem);
}
