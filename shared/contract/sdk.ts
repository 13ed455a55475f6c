import { type Client, type ClientOptions, createClient as createPlainClient } from './client.ts';
import type { Job } from './jobs.ts';
import { PATIENCE_MS, retryingFetch } from './retries.ts';

export { type Client, FieldstoneError } from './client.ts';
export type { File, HistoryEntry } from './files.ts';
export type { Job } from './jobs.ts';
export { type UploadInput, upload } from './upload.ts';

export interface Options extends ClientOptions {
  /**
   * How often a request is sent again after a lost connection, a 429 or a 5xx. The default is 3.
   * Unless it is 0, a throttled request is sent again for up to a minute.
   */
  retries?: number;
}

/** In a browser, or with a `fetch` of one's own, the URL may be relative or empty. */
function requireUrl({ url, fetch: ownFetch }: Partial<Options> = {}): void {
  const mayBeRelative = ownFetch !== undefined || 'location' in globalThis;
  if (typeof url === 'string' && (mayBeRelative || /^\s*https?:\/\//i.test(url))) return;
  throw new TypeError(
    `createClient needs the server's "url", such as "https://example.com", and got ${JSON.stringify(url)}.`,
  );
}

/** A client with a typed method for every route. */
export function createClient(given: Options): Client {
  requireUrl(given);
  const { retries = 3, ...options } = given;
  const policy = { retries, patienceMs: retries > 0 ? PATIENCE_MS : 0 };
  return createPlainClient({ ...options, fetch: retryingFetch(options.fetch ?? fetch, policy) });
}

/** Every item of a list or a search: `for await (const file of paginate((cursor) => client.files.list(…)))`. */
export async function* paginate<T>(
  fetchPage: (cursor: string | undefined) => Promise<{ items: T[]; nextCursor: string | null }>,
): AsyncGenerator<T> {
  let cursor: string | undefined;
  do {
    const page = await fetchPage(cursor);
    yield* page.items;
    cursor = page.nextCursor ?? undefined;
  } while (cursor !== undefined);
}

/** Answers a job once it is over, however it ended. */
export async function waitForJob(client: Client, job: Job, onProgress?: (job: Job) => void): Promise<Job> {
  let latest = job;
  while (latest.status === 'queued' || latest.status === 'running') {
    onProgress?.(latest);
    latest = await client.jobs.get({ params: { id: job.id }, wait: onProgress ? 1 : 25 });
  }
  return latest;
}
