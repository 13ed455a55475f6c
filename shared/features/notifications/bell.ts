import { MAX_UNREAD, type Notification, type NotificationQuery } from '../../contract/notifications.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { type StoredUser, users } from '../../model/config/people.ts';
import type { FileState } from '../../model/files/record.ts';
import { notFound } from '../../util/errors.ts';
import type { Page } from '../../util/pages.ts';
import { pageThrough } from '../automations/lists.ts';
import {
  expiryOf,
  mayHear,
  notificationKey,
  notificationLists,
  positionOf,
  type StoredNotification,
} from './store.ts';
import { linkOf, titleOf } from './wording.ts';

/** Marking more than this as read takes another request, so that each ends within its time. */
const MAX_MARKED = 5000;

function userOf({ config, user }: Pick<Viewer, 'config' | 'user'>): StoredUser {
  const found = config.find(users, user ?? '');
  if (!found) throw notFound('such user');
  return found;
}

export async function listNotifications(
  services: Services,
  viewer: Viewer,
  query: NotificationQuery,
): Promise<Page<Notification>> {
  const list = query.unread ? notificationLists.unread : notificationLists.all;
  const files = new Map<string, FileState>();
  const fileOf = ({ file }: StoredNotification): FileState | undefined => files.get(file ?? '');
  const page = await pageThrough(services, query, {
    lists: [list(userOf(viewer).id)],
    keyOf: notificationKey,
    positionOf,
    async prepare(found) {
      const ids = found.flatMap(({ file }) => file ?? []);
      for (const [id, file] of await services.files.getMany(ids)) files.set(id, file);
    },
    keep: (found) => !(query.unread && found.read) && mayHear(viewer, found, fileOf(found)),
  });
  const items = page.items.map((found): Notification => {
    const { id, type, file, at, read, about } = found;
    return {
      id,
      type,
      file,
      at,
      read,
      about,
      title: titleOf(found, fileOf(found)),
      link: linkOf(found, fileOf(found)),
    };
  });
  return { ...page, items };
}

export async function countUnread(services: Services, viewer: Viewer): Promise<{ unread: number }> {
  const { items } = await listNotifications(services, viewer, { unread: true, limit: MAX_UNREAD });
  return { unread: items.length };
}

export async function markRead(
  services: Services,
  viewer: Viewer,
  { ids, about }: { ids?: string[]; about?: string },
): Promise<{ unread: number }> {
  const { id: userId } = userOf(viewer);
  const unread = notificationLists.unread(userId);
  const named =
    ids ??
    (await services.state.query(unread, { descending: true, limit: MAX_MARKED })).map(({ value }) => value);
  const marked = (await services.state.getMany([...new Set(named)].map(notificationKey)))
    .flatMap((stored) => stored?.value ?? [])
    .filter((found) => found.userId === userId && (about ?? found.about) === found.about);
  await services.state.putMany(
    marked.map((found) => ({
      key: notificationKey(found.id),
      // Whoever has read it needs no mail that is still to be sent.
      value: { ...found, read: true, delivered: true },
      ...expiryOf(found),
    })),
  );
  await services.state.deleteMany(marked.map((found) => unread.key(positionOf(found))));
  return countUnread(services, viewer);
}

export function settingsOf(viewer: Viewer): { mail: boolean } {
  return { mail: userOf(viewer).mailNotifications !== false };
}

export function setMail(services: Services, { user }: Viewer, mail: boolean): Promise<{ mail: boolean }> {
  return services.config.change(user, (edit) => {
    const stored = userOf({ config: edit, user });
    edit.put(users, stored.key, { ...stored, mailNotifications: mail });
    return { mail };
  });
}
