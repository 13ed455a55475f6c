import { randomUUID } from 'node:crypto';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ACCOUNT, REGION } from './names.ts';
import { AwsError, type AwsService, jsonError, jsonReply, notImplemented } from './protocol.ts';

const MAX_RECIPIENTS = 50;

interface SendEmail {
  FromEmailAddress: string;
  Destination: { ToAddresses: string[] };
  ReplyToAddresses?: string[];
  Content: { Simple: { Subject: { Data: string }; Body: { Text: { Data: string } } } };
}

function encodeHeader(text: string): string {
  return /^[ -~]*$/.test(text) ? text : `=?UTF-8?B?${Buffer.from(text).toString('base64')}?=`;
}

function toMessage({ FromEmailAddress, Destination, ReplyToAddresses = [], Content }: SendEmail): string {
  return [
    `From: ${FromEmailAddress}`,
    `To: ${Destination.ToAddresses.join(', ')}`,
    ...ReplyToAddresses.map((address) => `Reply-To: ${address}`),
    `Subject: ${encodeHeader(Content.Simple.Subject.Data)}`,
    `Date: ${new Date().toUTCString()}`,
    'MIME-Version: 1.0',
    'Content-Type: text/plain; charset=UTF-8',
    'Content-Transfer-Encoding: 8bit',
    '',
    Content.Simple.Body.Text.Data,
  ].join('\r\n');
}

/** SES's SendEmail, which leaves each message in a folder as an .eml file. */
export function sesService(folder: string): AwsService {
  const deliver = async (email: SendEmail): Promise<string> => {
    if (email.Destination.ToAddresses.length > MAX_RECIPIENTS)
      throw new AwsError(400, 'BadRequestException', `A message has at most ${MAX_RECIPIENTS} recipients.`);
    const id = `${Date.now()}-${randomUUID()}`;
    await mkdir(folder, { recursive: true });
    // Whoever watches the folder sees only whole messages.
    await writeFile(join(folder, `${id}.part`), toMessage(email));
    await rename(join(folder, `${id}.part`), join(folder, `${id}.eml`));
    return id;
  };

  return {
    describeError: jsonError,
    prepare({ path, body }) {
      if (path !== '/v2/email/outbound-emails') throw notImplemented(`SES's ${path}`);
      const input = JSON.parse(body.toString());
      const resource = `arn:aws:ses:${REGION}:${ACCOUNT}:identity/${input.FromEmailAddress}`;
      return {
        operation: 'SendEmail',
        input,
        permissions: [{ action: 'ses:SendEmail', resource }],
        perform: async () => jsonReply({ MessageId: await deliver(input) }),
      };
    },
  };
}
