import { singleItem } from '../../aws/keys.ts';
import { workUnderLease } from '../../aws/leased-work.ts';
import type { Leasable } from '../../aws/leases.ts';
import type { Inbox, InboxMessage } from '../../contract/inbox.ts';
import type { Services } from '../../core/services.ts';
import { eventFile, type FieldstoneEvent } from '../../model/files/event.ts';
import { derivedId } from '../../util/ids.ts';
import { nowIso } from '../../util/time.ts';
import { inboxAt } from './inboxes.ts';
import { logMessage, MESSAGES_KEPT_MS } from './log.ts';
import { type Message, readMessage } from './message.ts';
import { folderName } from './names.ts';
import { isSetupNotice, Notification, reasonToRefuse } from './notification.ts';
import { type Arrival, type StoredMessage, storeMessage } from './store.ts';

/** One message in one inbox. Whichever delivery comes first settles its folder. */
interface Receipt extends Leasable {
  folder: string;
  receivedAt: string;
  isStored: boolean;
}

interface Delivery {
  notification: Notification;
  raw: Uint8Array;
  message: Message;
}

function eventOf(
  { id, inbox, folder, message }: Arrival,
  { file, attachments }: StoredMessage,
): FieldstoneEvent {
  const { messageId, subject, senders, fromName, to, cc, body } = message;
  const described = { messageId, subject, from: senders[0] ?? '', fromName, to, cc, body };
  return {
    id,
    type: 'mail.received',
    at: nowIso(),
    user: null,
    causes: [],
    file: file && eventFile(file),
    mail: { inbox: inbox.key, share: inbox.share, folder, ...described, attachments },
  };
}

async function deliver(
  services: Services,
  inbox: Inbox,
  { notification, raw, message }: Delivery,
): Promise<void> {
  const receivedAt = new Date(notification.receipt.timestamp).toISOString();
  const summary = { from: message.senders.join(', '), subject: message.subject };
  const reason = reasonToRefuse(notification, message, inbox);
  if (reason) {
    const id = derivedId(inbox.key, notification.mail.messageId);
    const nothing = { folder: null, attachments: [], notStored: [] };
    return logMessage(services, inbox.key, {
      id,
      receivedAt,
      ...summary,
      status: 'refused',
      reason,
      ...nothing,
    });
  }

  const id = derivedId(inbox.key, message.fingerprint);
  const key = singleItem<Receipt>('mail', id);
  const folder = `${inbox.path}${folderName(receivedAt, message.subject, id)}`;
  await services.state.putIf(key, { folder, receivedAt, isStored: false }, undefined);
  await workUnderLease<Receipt>(services, {
    key,
    message: { queue: 'mail', body: notification },
    isOver: ({ isStored }) => isStored,
    begin: (receipt) => receipt,
    async work(lease) {
      const receipt = lease.value;
      const arrival = { id, inbox, folder: receipt.folder, raw, message };
      const stored = await storeMessage(services, arrival);
      const { attachments, notStored } = stored;
      const outcome = {
        status: 'stored',
        reason: null,
        folder: receipt.folder,
        attachments,
        notStored,
      } as const;
      const entry: InboxMessage = { id, receivedAt: receipt.receivedAt, ...summary, ...outcome };
      await logMessage(services, inbox.key, entry);
      await services.bus.publish([eventOf(arrival, stored)]);
      await lease.release({ ...receipt, isStored: true }, { expiresAt: Date.now() + MESSAGES_KEPT_MS });
    },
  });
}

/** Delivers a message that SES has stored to each inbox among its recipients. */
export async function receiveMail(services: Services, body: unknown): Promise<void> {
  if (isSetupNotice(body)) return;
  const notification = Notification.parse(body);
  const { recipients, action } = notification.receipt;
  const config = await services.config.current();
  const addressed = new Set(recipients.flatMap((recipient) => inboxAt(config, recipient) ?? []));
  if (addressed.size === 0)
    return services.log.warn('No inbox has the address of a message.', { recipients });

  const raw = await services.data.read(action.objectKey);
  const message = await readMessage(raw);
  for (const inbox of addressed) await deliver(services, inbox, { notification, raw, message });
}
