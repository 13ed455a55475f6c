import { type Partition, partition } from '../../aws/keys.ts';
import type { InboxMessage } from '../../contract/inbox.ts';
import type { Services } from '../../core/services.ts';
import { decodeCursor, type Page, type PageRequest, TextCursor, toPage } from '../../util/pages.ts';
import { DAY } from '../../util/time.ts';

export const MESSAGES_KEPT_MS = 30 * DAY;

function messagesOf(inbox: string): Partition<InboxMessage> {
  return partition('inbox', inbox);
}

function positionOf({ receivedAt, id }: InboxMessage): string {
  return `${receivedAt}#${id}`;
}

export function logMessage(services: Services, inbox: string, message: InboxMessage): Promise<void> {
  const expiresAt = Date.now() + MESSAGES_KEPT_MS;
  return services.state.put(messagesOf(inbox).key(positionOf(message)), message, { expiresAt });
}

export async function listMessages(
  services: Services,
  inbox: string,
  { limit, cursor }: PageRequest,
): Promise<Page<InboxMessage>> {
  const range = { before: decodeCursor(cursor, TextCursor), descending: true, limit: limit + 1 };
  const found = await services.state.query(messagesOf(inbox), range);
  return toPage(
    found.map(({ value }) => value),
    limit,
    positionOf,
  );
}
