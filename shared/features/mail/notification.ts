import * as z from 'zod';
import type { Inbox, InboxMessage } from '../../contract/inbox.ts';
import type { Message } from './message.ts';

const Verdict = z.object({ status: z.string() }).optional();

/** What SES publishes once its S3 action has stored a message. */
export const Notification = z.object({
  mail: z.object({ messageId: z.string() }),
  receipt: z.object({
    timestamp: z.iso.datetime({ offset: true }),
    /** Those of the envelope, which `To:` need not name. */
    recipients: z.array(z.string()),
    spamVerdict: Verdict,
    virusVerdict: Verdict,
    dmarcVerdict: Verdict,
    dmarcPolicy: z.string().optional(),
    action: z.object({ objectKey: z.string() }),
  }),
});
export type Notification = z.output<typeof Notification>;

/** SES sends one of these when a rule is saved, to see that it may. */
export function isSetupNotice(message: unknown): boolean {
  const notice = z.object({ mail: z.object({ messageId: z.literal('AMAZON_SES_SETUP_NOTIFICATION') }) });
  return notice.safeParse(message).success;
}

function isAllowed(allowed: string[], { senders }: Message): boolean {
  const fits = (sender: string): boolean =>
    allowed.some((entry) =>
      /^\*?@/.test(entry) ? sender.endsWith(entry.replace('*', '')) : sender === entry,
    );
  return senders.length > 0 && senders.every(fits);
}

/** SES only reports its verdicts, and leaves acting on them to us. */
export function reasonToRefuse(
  { receipt }: Notification,
  message: Message,
  inbox: Inbox,
): InboxMessage['reason'] {
  const { allowedSenders } = inbox;
  if (receipt.virusVerdict?.status === 'FAIL') return 'virus';
  if (receipt.spamVerdict?.status === 'FAIL') return 'spam';
  // A domain may ask that failures be let through, but an allow-list would then be worth nothing.
  const isLenient = receipt.dmarcPolicy?.toLowerCase() === 'none' && !allowedSenders;
  if (receipt.dmarcVerdict?.status === 'FAIL' && !isLenient) return 'dmarc';
  return allowedSenders && !isAllowed(allowedSenders, message) ? 'sender_not_allowed' : null;
}
