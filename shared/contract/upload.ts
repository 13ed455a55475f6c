import type { Client } from './client.ts';
import type { File } from './files.ts';
import { md5Of } from './md5.ts';
import { retryingFetch } from './retries.ts';

export interface UploadInput {
  share: string;
  path: string;
  /** In Node, `fs.openAsBlob` gives one without reading the file into memory. */
  content: Blob;
  fields?: Record<string, unknown>;
  overwrite?: boolean;
  /** Called with the bytes that have arrived so far. */
  onProgress?(bytes: number): void;
}

const MULTIPART_FROM_BYTES = 64 * 1024 * 1024;
const PARTS_AT_ONCE = 4;
const send = retryingFetch((url, init) => fetch(url, init), { retries: 3 });

async function put(url: string, headers: Record<string, string>, body: Blob): Promise<void> {
  const response = await send(url, { method: 'PUT', headers, body });
  const text = await response.text();
  if (response.status === 412) throw new Error('Something else was put at this path meanwhile.');
  if (!response.ok)
    throw new Error(`The bucket answered ${response.status}: ${/<Message>(.*?)</.exec(text)?.[1] ?? text}`);
}

/** Puts content into a share with these values, in parts if it is large, and answers the file. */
export async function upload(client: Client, { content, onProgress, ...target }: UploadInput): Promise<File> {
  const body = { ...target, size: content.size, contentType: content.type || undefined };
  if (content.size < MULTIPART_FROM_BYTES) {
    const { url, headers } = await client.files.upload({ body: { ...body, md5: await md5Of(content) } });
    await put(url, headers, content);
    onProgress?.(content.size);
    return client.files.lookup({ query: { share: target.share, path: target.path } });
  }

  const { id, partCount, partSize } = await client.files.beginMultipart({ body });
  const params = { id };
  let arrived = 0;
  try {
    for (let first = 1; first <= partCount; first += PARTS_AT_ONCE) {
      const numbers = Array.from(
        { length: Math.min(PARTS_AT_ONCE, partCount - first + 1) },
        (_, index) => first + index,
      );
      const md5s = await Promise.all(
        numbers.map((number) => md5Of(content.slice((number - 1) * partSize, number * partSize))),
      );
      const { items } = await client.files.signParts({ params, body: { numbers, md5s } });
      await Promise.all(
        items.map(async ({ url, offset, size }, index) => {
          await put(url, { 'content-md5': md5s[index] as string }, content.slice(offset, offset + size));
          arrived += size;
          onProgress?.(arrived);
        }),
      );
    }
    return await client.files.completeMultipart({ params });
  } catch (error) {
    await client.files.abortMultipart({ params }).catch(() => undefined);
    throw error;
  }
}
