import { GetObjectCommand } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { hasPictureType } from '../../contract/media-types.ts';
import type { Thumbnail, ThumbnailSize } from '../../contract/thumbnails.ts';
import type { Services } from '../../core/services.ts';
import type { Config } from '../../model/config/config.ts';
import { extensionOf } from '../../model/files/paths.ts';
import type { FileState } from '../../model/files/record.ts';
import { distinctBy } from '../../util/collections.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { HOUR, MINUTE, SECOND } from '../../util/time.ts';
import { limits } from './limits.ts';
import { contentOf, type Entry, entryKey, isPresent, type Order } from './store.ts';

const URL_LIFE_MS = 15 * MINUTE;

/** Within such a stretch a thumbnail keeps its URL, so the browser's cache has it. */
const SIGNING_STEP_MS = 5 * MINUTE;

/** An order that has had no answer for this long is placed again, but not for ever. */
const PATIENCE_MS = 2 * MINUTE;
const MAX_ATTEMPTS = 3;

function canBeDrawn({ kind, path, contentType, size }: FileState): boolean {
  if (kind !== 'file' || size === 0 || size > limits.fileBytes) return false;
  return hasPictureType(extensionOf(path), contentType);
}

function sign(services: Services, object: string): Promise<string> {
  const now = Date.now();
  const command = new GetObjectCommand({
    Bucket: services.data.name,
    Key: object,
    ResponseContentType: 'image/webp',
    ResponseCacheControl: `private, max-age=${URL_LIFE_MS / SECOND}, immutable`,
  });
  return getSignedUrl(services.clients.s3(), command, {
    expiresIn: URL_LIFE_MS / SECOND,
    signingDate: new Date(now - (now % SIGNING_STEP_MS)),
  });
}

function nextEntry(entry: Entry | undefined): Entry {
  if (entry && (entry.status !== 'pending' || entry.askedAt > Date.now() - PATIENCE_MS)) return entry;
  const attempts = (entry?.attempts ?? 0) + 1;
  return attempts > MAX_ATTEMPTS ? { status: 'none' } : { status: 'pending', askedAt: Date.now(), attempts };
}

/** The entry of each order's content. What has none yet is marked as pending and sent to the queue. */
async function entriesFor(services: Services, orders: Order[]): Promise<Map<string, Entry>> {
  const stored = await services.state.getMany(orders.map(({ content, size }) => entryKey(content, size)));
  const entries = new Map<string, Entry>();
  const placed = await mapConcurrently(orders, 25, async (order, index): Promise<Order[]> => {
    const entry = nextEntry(stored[index]?.value);
    entries.set(order.content, entry);
    if (entry === stored[index]?.value) return [];
    const key = entryKey(order.content, order.size);
    const isMine = await services.state.putIf(key, entry, stored[index], { expiresAt: Date.now() + HOUR });
    return isMine && entry.status === 'pending' ? [order] : [];
  });
  const messages = placed.flat().map((body) => ({ body }));
  if (messages.length > 0) await services.queues.send('thumbnails', messages);
  return entries;
}

/** The thumbnails of these files by id, without those that cannot have one. It checks no access. */
export async function thumbnailsOf(
  services: Services,
  config: Config,
  files: FileState[],
  size: ThumbnailSize,
): Promise<Map<string, Thumbnail>> {
  const orders = files
    .filter((file) => isPresent(file) && canBeDrawn(file))
    .map((file): Order => ({ file: file.id, content: contentOf(config, file), size }));
  const entries = await entriesFor(
    services,
    distinctBy(orders, ({ content }) => content),
  );
  const answers = orders.map(async ({ file: id, content }): Promise<[string, Thumbnail]> => {
    const entry = entries.get(content) ?? { status: 'none' };
    const url = entry.status === 'ready' ? await sign(services, entry.object) : null;
    return [id, { id, status: entry.status, url }];
  });
  return new Map(await Promise.all(answers));
}
