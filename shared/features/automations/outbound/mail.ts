import type { SESv2Client } from '@aws-sdk/client-sesv2';
import * as z from 'zod';
import { clientSettings, statusOf } from '../../../aws/clients.ts';
import { NO_SENDER } from '../../../aws/topology/grants.ts';
import type { Services } from '../../../core/services.ts';
import type { Config } from '../../../model/config/config.ts';
import { groupsOf, type StoredUser, subjectExists, users } from '../../../model/config/people.ts';
import { chunks } from '../../../util/collections.ts';
import { memoize } from '../../../util/concurrency.ts';
import { messageOf } from '../../../util/errors.ts';
import { quote } from '../../../util/text.ts';
import { failure, PassingFailure } from '../faults.ts';

export interface Mail {
  to: string[];
  subject: string;
  body: string;
  replyTo?: string;
}

const MAX_RECIPIENTS = 50;

const loadSdk = (): Promise<typeof import('@aws-sdk/client-sesv2')> => import('@aws-sdk/client-sesv2');
const clientOf = memoize(
  async ({ environment }: Services): Promise<SESv2Client> =>
    new (await loadSdk()).SESv2Client(clientSettings(environment)),
);

export function isSubject(text: string): boolean {
  return /^(user|group):/.test(text);
}

/** The users that `user:KEY` or `group:KEY` stands for. */
export function membersOf(config: Config, subject: string): StoredUser[] {
  if (!isSubject(subject) || !subjectExists(config, subject))
    throw failure('unknown_subject', `There is no ${quote(subject)}. Use "user:KEY" or "group:KEY".`);
  return config
    .all(users)
    .filter(
      (user) => subject === `user:${user.key}` || groupsOf(user).some((key) => subject === `group:${key}`),
    );
}

export function requireAddress(text: string): string {
  if (!z.regexes.html5Email.test(text))
    throw failure('invalid_address', `${quote(text)} is no email address.`);
  return text;
}

export function canSendMail({ environment }: Services): boolean {
  return environment.nameOf({ type: 'sender', name: 'mail' }) !== NO_SENDER;
}

export async function sendMail(services: Services, { to, subject, body, replyTo }: Mail): Promise<void> {
  if (!canSendMail(services))
    throw failure(
      'no_sender',
      'No sender is set up. Deploy with mailFrom, an address that SES has verified.',
    );
  const [{ SendEmailCommand }, client] = [await loadSdk(), await clientOf(services)];
  const Charset = 'UTF-8';
  const Simple = {
    Subject: { Data: subject.replace(/[\p{Cc}\s]+/gu, ' ').trim(), Charset },
    Body: { Text: { Data: body, Charset } },
  };
  for (const ToAddresses of chunks(to, MAX_RECIPIENTS)) {
    const command = new SendEmailCommand({
      FromEmailAddress: services.environment.nameOf({ type: 'sender', name: 'mail' }),
      Destination: { ToAddresses },
      ReplyToAddresses: replyTo === undefined ? undefined : [replyTo],
      Content: { Simple },
    });
    await client.send(command).catch((error) => {
      const status = statusOf(error) ?? 500;
      const detail = `SES did not take the message: ${messageOf(error)}`;
      throw status === 429 || status >= 500 ? new PassingFailure(detail) : failure('mail_refused', detail);
    });
  }
}
