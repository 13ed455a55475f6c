import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { SMTPServer, type SMTPServerDataStream, type SMTPServerSession } from 'smtp-server';
import { received } from '../../shared/app.ts';
import type { QueueName } from '../../shared/aws/topology/resources.ts';
import { localName } from './names.ts';

export interface Mailroom {
  /** Writes to the data bucket, as SES's S3 action does. */
  store(key: string, content: Buffer): Promise<void>;
  /** Sends to a queue, as the action's topic does. */
  notify(queue: QueueName, body: string): void;
}

export interface SmtpListener {
  host: string;
  port: number;
  close(): Promise<void>;
}

const HOST = '127.0.0.1';

/** SES's limit for a message that goes to S3. */
const MAX_MESSAGE_BYTES = 40 * 1024 * 1024;

/** Nothing is scanned here. A message may bring the headers that SES would add, to try what a verdict does. */
function verdictsOf(raw: Buffer): Record<string, unknown> {
  const [headers = ''] = raw.toString('latin1', 0, 64 * 1024).split(/\r?\n\r?\n/, 1);
  const verdict = (pattern: RegExp): { status: string } => ({
    status: pattern.test(headers.replace(/\r?\n[ \t]/g, ' ')) ? 'FAIL' : 'PASS',
  });
  const dmarcVerdict = verdict(/^Authentication-Results:.*\bdmarc=fail/im);
  return {
    spamVerdict: verdict(/^X-SES-Spam-Verdict: *FAIL/im),
    virusVerdict: verdict(/^X-SES-Virus-Verdict: *FAIL/im),
    dmarcVerdict,
    dmarcPolicy: dmarcVerdict.status === 'FAIL' ? 'reject' : undefined,
  };
}

async function accept(
  mailroom: Mailroom,
  stream: SMTPServerDataStream,
  { envelope }: SMTPServerSession,
): Promise<void> {
  const chunks: Buffer[] = [];
  for await (const chunk of stream) if (!stream.sizeExceeded) chunks.push(chunk);
  if (stream.sizeExceeded)
    throw Object.assign(new Error('A message has at most 40 MB.'), { responseCode: 552 });

  if (!received) throw Object.assign(new Error('No function takes mail.'), { responseCode: 550 });

  const raw = Buffer.concat(chunks);
  const messageId = randomBytes(20).toString('hex');
  const timestamp = new Date().toISOString();
  const recipients = envelope.rcptTo.map(({ address }) => address);
  const objectKey = `${received.prefix}${messageId}`;
  const action = { type: 'S3', bucketName: localName({ type: 'bucket', name: 'data' }), objectKey };
  await mailroom.store(objectKey, raw);
  mailroom.notify(
    received.queue,
    JSON.stringify({
      notificationType: 'Received',
      mail: {
        timestamp,
        messageId,
        source: envelope.mailFrom ? envelope.mailFrom.address : '',
        destination: recipients,
      },
      receipt: { timestamp, recipients, ...verdictsOf(raw), action },
    }),
  );
}

/** Plays SES receiving, on loopback. It takes the given port if that is free. */
export async function listenForMail(port: number, mailroom: Mailroom): Promise<SmtpListener> {
  const smtp = new SMTPServer({
    size: MAX_MESSAGE_BYTES,
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onData: (stream, session, done) => void accept(mailroom, stream, session).then(() => done(), done),
  });
  // A client that hangs up is no concern of the others.
  smtp.on('error', () => undefined);
  try {
    await once(smtp.listen(port, HOST), 'listening');
  } catch (error) {
    if (port === 0) throw error;
    return listenForMail(0, mailroom);
  }
  const close = (): Promise<void> => new Promise((resolve) => smtp.close(resolve));
  return { host: HOST, port: (smtp.server.address() as AddressInfo).port, close };
}
