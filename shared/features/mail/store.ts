import type { Inbox, InboxMessage, MailFile } from '../../contract/inbox.ts';
import type { Services } from '../../core/services.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { nameOf } from '../../model/files/paths.ts';
import { authorOf, type FileState } from '../../model/files/record.ts';
import { Problem } from '../../util/errors.ts';
import { requireWritableShare } from '../objects/shares.ts';
import { putFile } from '../uploads/put-file.ts';
import type { Message } from './message.ts';
import { MESSAGE_NAME, withNames } from './names.ts';

const MAX_ATTACHMENTS = 200;

export interface Arrival {
  id: string;
  inbox: Inbox;
  folder: string;
  raw: Uint8Array;
  message: Message;
}

export interface StoredMessage extends Pick<InboxMessage, 'attachments' | 'notStored'> {
  /** The message itself. */
  file: FileState | undefined;
}

function describe({ id, share, path, size, contentType }: FileState): MailFile {
  return { id, name: nameOf(path), share, path, size, contentType };
}

/** Puts a message and its attachments into their folder, each once. One that is refused costs no other. */
export async function storeMessage(
  services: Services,
  { id, inbox, folder, raw, message }: Arrival,
): Promise<StoredMessage> {
  // With its share gone or read-only, mail waits among the dead letters until an admin has mended that.
  const { key: share } = requireWritableShare(services, await services.config.current(), inbox.share);
  const author = authorOf(SYSTEM, { id, durable: true }, 'upload');
  const notStored: InboxMessage['notStored'] = [];
  const put = async (name: string, body: Uint8Array, type: string): Promise<FileState | undefined> => {
    const contentType = /^[\w.+-]{1,100}\/[\w.+-]{1,100}$/.test(type) ? type : undefined;
    try {
      return await putFile(services, author, { share, path: `${folder}${name}`, body, contentType });
    } catch (error) {
      if (!(error instanceof Problem) || error.status === 429 || error.status >= 500) throw error;
      notStored.push({ name, detail: error.message });
      return undefined;
    }
  };

  const file = await put(MESSAGE_NAME, raw, 'message/rfc822');
  const parts = message.parts.filter(({ isInline }) => !isInline || inbox.inlineImages);
  const attachments: MailFile[] = [];
  for (const { name, content, contentType } of withNames(parts.slice(0, MAX_ATTACHMENTS))) {
    const attachment = await put(name, content, contentType);
    if (attachment) attachments.push(describe(attachment));
  }
  if (parts.length > MAX_ATTACHMENTS) {
    notStored.push({
      name: MESSAGE_NAME,
      detail: `Only ${MAX_ATTACHMENTS} of its ${parts.length} attachments were taken out.`,
    });
  }
  if (message.fault)
    notStored.push({ name: MESSAGE_NAME, detail: `It could not be taken apart: ${message.fault}` });
  return { file, attachments, notStored };
}
