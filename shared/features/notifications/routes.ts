import { notifications } from '../../contract/notifications.ts';
import { route } from '../../core/http/route.ts';
import { countUnread, listNotifications, markRead, setMail, settingsOf } from './bell.ts';

export const notificationRoutes = [
  route(notifications.list, ({ services, viewer, query }) => listNotifications(services, viewer, query)),
  route(notifications.count, ({ services, viewer }) => countUnread(services, viewer)),
  route(notifications.markRead, ({ services, viewer, body }) => markRead(services, viewer, body)),
  route(notifications.getSettings, ({ viewer }) => settingsOf(viewer)),
  route(notifications.putSettings, ({ services, viewer, body }) => setMail(services, viewer, body.mail)),
];
