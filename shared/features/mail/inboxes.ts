import type { Inbox } from '../../contract/inbox.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { type Config, collection } from '../../model/config/config.ts';
import { invalidField, notFound, refused } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';
import { objectAt } from '../objects/objects.ts';
import { requireShare } from '../objects/shares.ts';

export const inboxes = collection<Inbox>('inboxes');

/** The rest of S3's 1,024 bytes is for a message's folder and an attachment's name. */
const MAX_FOLDER_BYTES = 600;

/** `invoices+march@example.com` reaches `invoices@example.com`. */
export function inboxAt(config: Config, recipient: string): Inbox | undefined {
  const wanted = recipient.toLowerCase().replace(/\+[^@]*/, '');
  return config.all(inboxes).find(({ address }) => address === wanted);
}

export function putInbox(services: Services, viewer: Viewer, inbox: Inbox): Promise<Inbox> {
  return services.config.change(viewer.user, (edit) => {
    const { Key } = objectAt(requireShare(services, edit, inbox.share), inbox.path);
    if (Buffer.byteLength(Key) > MAX_FOLDER_BYTES) {
      throw invalidField('path', 'too_long', `With the share's prefix it is over ${MAX_FOLDER_BYTES} bytes.`);
    }
    const holder = inboxAt(edit, inbox.address);
    if (holder && holder.key !== inbox.key) {
      const detail = `The inbox ${quote(holder.key)} has this address.`;
      throw refused(409, 'address_taken', [{ field: 'address', code: 'address_taken', detail }]);
    }
    edit.put(inboxes, inbox.key, inbox);
    return inbox;
  });
}

export function deleteInbox(services: Services, viewer: Viewer, key: string): Promise<void> {
  return services.config.change(viewer.user, (edit) => {
    if (!edit.remove(inboxes, key)) throw notFound(`inbox ${quote(key)}`);
  });
}
