import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { singleItem } from '../../aws/keys.ts';
import type { Services } from '../../core/services.ts';
import type { EventDetail } from '../../core/storage/bus.ts';
import { viewerOf } from '../../model/access/viewer.ts';
import { activeUser, type StoredUser } from '../../model/config/people.ts';
import { own } from '../../util/collections.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { Problem } from '../../util/errors.ts';
import { derivedId } from '../../util/ids.ts';
import { DAY, SECOND } from '../../util/time.ts';
import { canSendMail, sendMail } from '../automations/outbound/mail.ts';
import { type Happening, type Message, messagesOn } from './messages.ts';
import {
  expiryOf,
  mayHear,
  notificationKey,
  notificationLists,
  positionOf,
  type StoredNotification,
} from './store.ts';
import { linkOf, titleOf } from './wording.ts';

const Delivery = z.object({ detail: z.looseObject({ id: z.string(), type: z.string() }) });

const CLAIM_MS = 9 * SECOND;
const LOOK_AGAIN_MS = 200;

async function isFirstOfSeries(
  services: Services,
  { id, userId }: StoredNotification,
  series: string | undefined,
): Promise<boolean> {
  if (series === undefined) return true;
  const key = singleItem<string>('mailed', derivedId(userId, series));
  const first = await services.state.update(key, (known) => (known ? undefined : id), {
    expiresAt: Date.now() + DAY,
  });
  return first === id;
}

async function mail(
  { services, config, file }: Happening,
  { news, details, series }: Message,
  user: StoredUser,
  notification: StoredNotification,
): Promise<void> {
  if (!user.email || user.mailNotifications === false || !canSendMail(services)) return;
  if (!(await isFirstOfSeries(services, notification, series))) return;
  const subject = titleOf(news, file);
  const paragraphs = [
    `${subject}.`,
    ...(await details(viewerOf(config, { type: 'user', key: user.key }))),
    `${services.environment.url}${linkOf(news, file)}`,
    'You can turn these mails off under the bell in the console.',
  ];
  const body = paragraphs.filter(Boolean).join('\n\n');
  await sendMail(services, { to: [user.email], subject, body }).catch((error) => {
    if (!(error instanceof Problem) || error.code !== 'mail_refused') throw error;
    // The notification stands under the bell, so a message that SES refuses for good loses nothing.
    services.log.warn('A notification was not sent by mail.', { error, user: user.key });
  });
}

/** Takes a notification for delivery, unless it is delivered. An event that comes twice at once waits here. */
async function claim(services: Services, fresh: StoredNotification): Promise<StoredNotification | undefined> {
  const key = notificationKey(fresh.id);
  for (;;) {
    const stored = await services.state.get(key);
    const known = stored?.value ?? fresh;
    if (known.delivered) return undefined;
    const claimed = { ...known, claimedUntil: Date.now() + CLAIM_MS };
    const isFree = (known.claimedUntil ?? 0) < Date.now();
    if (isFree && (await services.state.putIf(key, claimed, stored, expiryOf(known)))) return claimed;
    await sleep(LOOK_AGAIN_MS);
  }
}

/** Safe to repeat. Only a crash between the mail and the last write sends that mail twice. */
async function deliver(happening: Happening, message: Message, user: StoredUser): Promise<void> {
  const { services, event } = happening;
  const id = derivedId(message.occasion, user.id);
  const fresh = { ...message.news, id, userId: user.id, at: event.at, read: false, delivered: false };
  const notification = await claim(services, fresh);
  if (!notification) return;

  const expiry = expiryOf(notification);
  const lists = [notificationLists.all(user.id), notificationLists.unread(user.id)];
  let delivered = false;
  try {
    await services.state.putMany(
      lists.map((list) => ({ key: list.key(positionOf(notification)), value: id, ...expiry })),
    );
    await mail(happening, message, user, notification);
    delivered = true;
  } finally {
    await services.state.update(
      notificationKey(id),
      (current) =>
        current && !current.delivered ? { ...current, delivered, claimedUntil: undefined } : undefined,
      expiry,
    );
  }
}

export function isEventDelivery(message: unknown): boolean {
  return Delivery.safeParse(message).success;
}

/** Acts on an event from the bus. Who may hear of it is judged now, by where its file is now. */
export async function notify(services: Services, delivery: unknown): Promise<void> {
  const event = await services.bus.unpack(Delivery.parse(delivery).detail as EventDetail);
  const config = await services.config.current();
  const file = event.file && (await services.files.get(event.file.id));
  const happening = { services, config, event, file };
  const messages = (await own(messagesOn, event.type)?.(happening)) ?? [];
  const deliveries = messages.flatMap((message) =>
    [...new Set(message.to)]
      .flatMap((key) => activeUser(config, key) ?? [])
      .filter(({ key }) => mayHear(viewerOf(config, { type: 'user', key }), message.news, file))
      .map((user) => ({ message, user })),
  );

  // One address that fails must not keep the others from being told.
  const errors: unknown[] = [];
  await mapConcurrently(deliveries, 4, ({ message, user }) =>
    deliver(happening, message, user).catch((error) => errors.push(error)),
  );
  if (errors.length > 0) throw errors[0];
}
