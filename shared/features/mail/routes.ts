import { inbox } from '../../contract/inbox.ts';
import { found, keyed, route } from '../../core/http/route.ts';
import { quote } from '../../util/text.ts';
import { deleteInbox, inboxes, putInbox } from './inboxes.ts';
import { listMessages } from './log.ts';

export const inboxRoutes = [
  route(inbox.list, ({ viewer, query }) => viewer.config.page(inboxes, query)),
  route(inbox.get, ({ viewer, params: { key } }) =>
    found(viewer.config.find(inboxes, key), `inbox ${quote(key)}`),
  ),
  route(inbox.put, ({ services, viewer, params, body }) => putInbox(services, viewer, keyed(params, body))),
  route(inbox.delete, ({ services, viewer, params }) => deleteInbox(services, viewer, params.key)),
  route(inbox.listMessages, ({ services, viewer, params: { key }, query }) =>
    listMessages(services, found(viewer.config.find(inboxes, key), `inbox ${quote(key)}`).key, query),
  ),
];
