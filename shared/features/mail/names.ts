import { own } from '../../util/collections.ts';
import type { Part } from './message.ts';

export const MESSAGE_NAME = 'message.eml';

const MAX_NAME_BYTES = 200;
const MAX_SUBJECT_BYTES = 80;

const EXTENSIONS: Record<string, string> = {
  'application/pdf': '.pdf',
  'application/xml': '.xml',
  'application/zip': '.zip',
  'image/gif': '.gif',
  'image/jpeg': '.jpg',
  'image/png': '.png',
  'message/rfc822': '.eml',
  'text/calendar': '.ics',
  'text/csv': '.csv',
  'text/html': '.html',
  'text/plain': '.txt',
  'text/xml': '.xml',
};

/** Without what would mislead in a path: controls, marks that reverse the text, and dots at either end. */
function cleaned(text: string): string {
  return text
    .toWellFormed()
    .normalize('NFC')
    .replace(/[\u200e\u200f\u202a-\u202e\u2066-\u2069\ufffe\uffff]/g, '')
    .replace(/[\p{Cc}\s/\\]+/gu, ' ')
    .replace(/^[. ]+|[. ]+$/g, '');
}

function cut(text: string, bytes: number): string {
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(bytes));
  return text.slice(0, read).trimEnd();
}

export function folderName(receivedAt: string, subject: string, id: string): string {
  const parts = [receivedAt.slice(0, 10), cut(cleaned(subject), MAX_SUBJECT_BYTES), id.slice(0, 8)];
  return `${parts.filter(Boolean).join(' ')}/`;
}

/** A name of its own for each part, also on a disk that ignores case. Folders in a name are dropped. */
export function withNames(parts: Part[]): (Part & { name: string })[] {
  const taken = new Set([MESSAGE_NAME]);
  return parts.map((part) => {
    const given = cleaned((part.name ?? '').slice(-1000).split(/[/\\]/).at(-1) ?? '');
    const whole = given || `attachment${own(EXTENSIONS, part.contentType) ?? ''}`;
    const extension = /\.[^. ]{1,10}$/u.exec(whole)?.[0] ?? '';
    const stem = cut(whole.slice(0, whole.length - extension.length), MAX_NAME_BYTES);
    let name = `${stem}${extension}`;
    for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${stem} (${count})${extension}`;
    taken.add(name.toLowerCase());
    return { ...part, name };
  });
}
