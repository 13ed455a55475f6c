import PostalMime, { type Address, type Attachment, addressParser, type Email } from 'postal-mime';
import { messageOf } from '../../util/errors.ts';
import { derivedId, sha256 } from '../../util/ids.ts';
import { unescapeXml } from '../extraction/formats/xml.ts';

export interface Part {
  /** As the sender gave it, so not yet fit for a path. */
  name: string | undefined;
  contentType: string;
  content: Uint8Array;
  /** An image that the body shows, such as the logo in a signature. */
  isInline: boolean;
}

export interface Message {
  /** The same for each delivery of one message, whatever the servers on its way added. */
  fingerprint: string;
  messageId: string | null;
  subject: string;
  /** Every address in `From:`, in lower case. There is normally one. */
  senders: string[];
  fromName: string;
  to: string[];
  cc: string[];
  body: string;
  parts: Part[];
  /** Why it could not be taken apart. */
  fault?: string;
}

const MAX_FORWARDS = 5;
const MAX_BODY_LENGTH = 100_000;
const MAX_SUBJECT_LENGTH = 1000;

function parse(raw: Uint8Array): Promise<Email> {
  return PostalMime.parse(raw, { forceRfc822Attachments: true });
}

function addressesIn(list: Address[] = []): string[] {
  return list
    .flatMap((entry) => entry.group ?? [entry])
    .flatMap(({ address }) => address?.toLowerCase() || []);
}

function bodyOf({ text, html = '' }: Email): string {
  if (text?.trim()) return text.slice(0, MAX_BODY_LENGTH).trim().toWellFormed();
  const plain = html
    .slice(0, 2 * MAX_BODY_LENGTH)
    .replace(/<(style|script|head)\b.*?(?:<\/\1>|$)/gis, '')
    .replace(/\s+/g, ' ')
    .replace(/<br\b[^<>]*>|<\/(?:p|div|tr|li|h\d)>/gi, '\n')
    .replace(/<[^<>]*>/g, '')
    .replaceAll('&nbsp;', ' ');
  return unescapeXml(plain).slice(0, MAX_BODY_LENGTH).trim().toWellFormed();
}

/** Phones mark attached photos as inline too. Only an image that the HTML refers to is part of the body. */
function isShownInBody({ mimeType, contentId }: Attachment, { html = '' }: Email): boolean {
  const id = contentId?.replace(/^<|>$/g, '');
  return mimeType.startsWith('image/') && id !== undefined && html.includes(`cid:${id}`);
}

/** A forwarded message is a part itself, and its own attachments follow it. */
async function partsOf(email: Email, depth: number): Promise<Part[]> {
  const parts: Part[] = [];
  for (const attachment of email.attachments) {
    const { filename, mimeType } = attachment;
    const content = new Uint8Array(attachment.content as ArrayBuffer);
    const isMessage = mimeType === 'message/rfc822' || /\.eml$/i.test(filename ?? '');
    const inner = isMessage && depth < MAX_FORWARDS ? await parse(content).catch(() => undefined) : undefined;
    const name = filename || (inner?.subject && `${inner.subject.replace(/[/\\]/g, ' ')}.eml`);
    parts.push({ name, contentType: mimeType, content, isInline: isShownInBody(attachment, email) });
    if (inner) parts.push(...(await partsOf(inner, depth + 1)));
  }
  return parts;
}

async function readWellFormed(raw: Uint8Array): Promise<Message> {
  const email = await parse(raw);
  const from = email.headers.filter(({ key }) => key === 'from').flatMap(({ value }) => addressParser(value));
  const parts = await partsOf(email, 0);
  const described = {
    messageId: email.messageId ?? null,
    subject: (email.subject ?? '').slice(0, MAX_SUBJECT_LENGTH).toWellFormed(),
    senders: addressesIn(from),
    fromName: email.from?.name ?? '',
    to: addressesIn(email.to),
    cc: addressesIn(email.cc),
    body: bodyOf(email),
  };
  // Some scanners give every message the same Message-ID, so the content counts too.
  const contents = parts.map(({ content }) => sha256(content));
  return {
    ...described,
    parts,
    fingerprint: derivedId(JSON.stringify(described), email.date ?? '', ...contents),
  };
}

export async function readMessage(raw: Uint8Array): Promise<Message> {
  try {
    return await readWellFormed(raw);
  } catch (error) {
    const blank = {
      messageId: null,
      subject: '',
      senders: [],
      fromName: '',
      to: [],
      cc: [],
      body: '',
      parts: [],
    };
    return { ...blank, fingerprint: sha256(raw), fault: messageOf(error) };
  }
}
