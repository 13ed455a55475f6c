import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { statusOf } from '../../aws/clients.ts';
import type { Stored } from '../../aws/state-table.ts';
import type { Services } from '../../core/services.ts';
import type { FileState } from '../../model/files/record.ts';
import { messageOf, Problem } from '../../util/errors.ts';
import { randomId } from '../../util/ids.ts';
import { MINUTE } from '../../util/time.ts';
import { openObject } from '../objects/objects.ts';
import type { Drawing } from './drawing/draw.ts';
import { drawApart } from './drawing/processes.ts';
import { inTurn } from './drawing/turns.ts';
import { SIDES } from './limits.ts';
import {
  contentOf,
  dropThumbnails,
  type Entry,
  entryKey,
  isPresent,
  KEPT_MS,
  noteDrawn,
  type Order,
} from './store.ts';
import { THUMBNAILS_PREFIX } from './topology.ts';

/** How long `none` stands when the cause may pass, such as a bucket's refusal or a busy machine. */
const RETRY_AFTER_MS = 10 * MINUTE;

async function fileWith(services: Services, { file: id, content }: Order): Promise<FileState | undefined> {
  const file = await services.files.get(id);
  return isPresent(file) && contentOf(await services.config.current(), file) === content ? file : undefined;
}

async function drawFile(services: Services, file: FileState, side: number): Promise<Drawing> {
  const folder = await mkdtemp(join(tmpdir(), 'fieldstone-thumbnail-'));
  const path = join(folder, 'original');
  try {
    const { body } = await openObject(services, file, { etag: file.etag });
    await pipeline(body, createWriteStream(path));
    return await drawApart({ path, side });
  } catch (error) {
    const isRefusal = error instanceof Problem || [400, 403].includes(statusOf(error) ?? 0);
    if (isRefusal) return { obstacle: messageOf(error), mayPass: true };
    throw error;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function keep(
  services: Services,
  order: Order,
  pending: Stored<Entry>,
  image: Uint8Array,
): Promise<void> {
  // A name of its own, so that removing an earlier picture of this content cannot hit this one.
  const object = `${THUMBNAILS_PREFIX}${order.content}/${order.size}-${randomId()}.webp`;
  await Promise.all([services.data.put(object, image), noteDrawn(services, order)]);
  const kept = await services.state.update(
    pending.key,
    (entry) => (entry?.status === 'ready' ? undefined : { status: 'ready' as const, object }),
    { expiresAt: Date.now() + KEPT_MS },
  );
  if (kept?.status !== 'ready' || kept.object !== object) await services.data.delete(object);
  // The file may have gone while it was drawn, and then nobody else would remove this.
  if (!(await fileWith(services, order))) await dropThumbnails(services, order.content);
}

/** Draws one thumbnail, unless that is done or no longer wanted. */
export async function makeThumbnail(services: Services, message: unknown): Promise<void> {
  const order = message as Order;
  const [pending, file] = await Promise.all([
    services.state.get(entryKey(order.content, order.size)),
    fileWith(services, order),
  ]);
  if (pending?.value.status !== 'pending') return;
  if (!file) {
    await services.state.delete(pending.key, pending);
    return;
  }

  const drawing = await inTurn(() => drawFile(services, file, SIDES[order.size]));
  if ('image' in drawing) return keep(services, order, pending, drawing.image);
  services.log.info('A file gets no thumbnail.', { file: file.id, cause: drawing.obstacle });
  const expiresAt = Date.now() + (drawing.mayPass ? RETRY_AFTER_MS : KEPT_MS);
  await services.state.putIf(pending.key, { status: 'none' }, pending, { expiresAt });
}
