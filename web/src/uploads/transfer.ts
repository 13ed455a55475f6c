import type { File as StoredFile } from '../../../shared/contract/files.ts';
import { md5Of } from '../../../shared/contract/md5.ts';
import { api } from '../api/client.ts';
import type { Place } from '../api/workspace.ts';

/** Above this, a file goes in parts, so that a dropped connection costs only one of them. */
const MULTIPART_FROM_BYTES = 16 * 1024 * 1024;
const PARTS_AT_ONCE = 4;
const ATTEMPTS = 4;
const PAUSE_MS = 1000;

export interface Transfer extends Place {
  content: Blob;
  overwrite: boolean;
  signal: AbortSignal;
  onProgress(sentBytes: number): void;
}

type Progress = Pick<Transfer, 'signal' | 'onProgress'>;

/** `fetch` cannot report how much it has sent. */
function put(
  url: string,
  headers: Record<string, string>,
  content: Blob,
  { signal, onProgress }: Progress,
): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const request = new XMLHttpRequest();
    const abort = (): void => request.abort();
    request.open('PUT', url);
    for (const [name, value] of Object.entries(headers)) {
      // The browser sets the length itself, and refuses to be told.
      if (name.toLowerCase() !== 'content-length') request.setRequestHeader(name, value);
    }
    request.upload.onprogress = ({ loaded }) => onProgress(loaded);
    request.onloadend = () => {
      signal.removeEventListener('abort', abort);
      if (request.status === 200) resolve();
      else
        reject(
          new Error(request.status ? `The storage answered ${request.status}.` : 'The connection was lost.'),
        );
    };
    signal.addEventListener('abort', abort);
    request.send(content);
  });
}

function requestFor({
  share,
  path,
  content,
  overwrite,
}: Transfer): Place & { size: number; contentType?: string; overwrite: boolean } {
  return { share, path, size: content.size, contentType: content.type || undefined, overwrite };
}

async function sendWhole(transfer: Transfer): Promise<StoredFile> {
  const { share, path, content } = transfer;
  const { url, headers } = await api.files.upload({
    body: { ...requestFor(transfer), md5: await md5Of(content) },
  });
  await put(url, headers, content, transfer);
  return api.files.lookup({ query: { share, path } });
}

/** Each attempt is signed anew, since a slow upload outlasts a URL. */
async function sendPart(id: string, number: number, part: Blob, progress: Progress): Promise<void> {
  const md5 = await md5Of(part);
  for (let attempt = 1; ; attempt++) {
    try {
      const { items } = await api.files.signParts({
        params: { id },
        body: { numbers: [number], md5s: [md5] },
        signal: progress.signal,
      });
      for (const { url } of items) await put(url, { 'content-md5': md5 }, part, progress);
      return;
    } catch (error) {
      if (progress.signal.aborted || attempt === ATTEMPTS) throw error;
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS * attempt));
    }
  }
}

async function sendInParts(transfer: Transfer): Promise<StoredFile> {
  const { id, partCount, partSize } = await api.files.beginMultipart({ body: requestFor(transfer) });
  const failure = new AbortController();
  const signal = AbortSignal.any([transfer.signal, failure.signal]);
  const sent = new Array<number>(partCount).fill(0);
  const waiting = sent.keys();
  const sendNext = async (): Promise<void> => {
    for (const index of waiting) {
      const onProgress = (bytes: number): void => {
        sent[index] = bytes;
        transfer.onProgress(sent.reduce((sum, part) => sum + part));
      };
      const part = transfer.content.slice(index * partSize, (index + 1) * partSize);
      await sendPart(id, index + 1, part, { signal, onProgress });
    }
  };
  try {
    await Promise.all(Array.from({ length: PARTS_AT_ONCE }, sendNext));
    return await api.files.completeMultipart({ params: { id } });
  } catch (error) {
    failure.abort();
    // If this fails too, the bucket's lifecycle rule removes the parts.
    await api.files.abortMultipart({ params: { id } }).catch(() => undefined);
    throw error;
  }
}

export function send(transfer: Transfer): Promise<StoredFile> {
  return transfer.content.size > MULTIPART_FROM_BYTES ? sendInParts(transfer) : sendWhole(transfer);
}
