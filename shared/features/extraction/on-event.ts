import * as z from 'zod';
import type { Services } from '../../core/services.ts';
import type { EventDetail } from '../../core/storage/bus.ts';
import type { Config } from '../../model/config/config.ts';
import type { Place } from '../../model/files/paths.ts';
import type { FileState } from '../../model/files/record.ts';
import { memoize } from '../../util/concurrency.ts';
import { derivedId } from '../../util/ids.ts';
import { SECOND } from '../../util/time.ts';
import { announceIndexed } from './announce.ts';
import { recheckTwins } from './duplicates.ts';
import { extractFile } from './extract.ts';
import { isExtractionFlag } from './flags.ts';
import { followCorrection } from './follow-up.ts';
import { Lanes } from './lanes.ts';
import { roomOf } from './memory.ts';
import { dropPages } from './pages/kept-pages.ts';
import { mayKeepTexts, targetsOf } from './targets.ts';
import { storeText } from './texts.ts';

const Correction = z.object({ corrected: z.string() });
const Delivery = z.object({ detail: z.looseObject({ id: z.string(), type: z.string() }) });

/** A file that has waited this long for its turn goes back to the queue, where another instance can take it. */
const PATIENCE_MS = 20 * SECOND;

const lanesOf = memoize(({ environment }: Services) => new Lanes(roomOf(environment).lanes));

async function forgetText(services: Services, id: string): Promise<void> {
  const record = await services.files.get(id);
  if (!record?.deletedAt) return;
  await storeText(services, record, undefined);
  await dropPages(services, id);
  await recheckTwins(services, id);
}

/** Whether a move has brought the file under a category that asks for something new. */
function asksForMore(config: Config, file: FileState, from: Place): boolean {
  const now = targetsOf(config, file);
  const before = targetsOf(config, { ...file, share: from.share, path: from.path });
  if (!now || !before) return now !== undefined;
  return now.some(({ field }) => !before.some((earlier) => earlier.field.key === field.key));
}

async function inTurn(services: Services, message: unknown, work: () => Promise<unknown>): Promise<void> {
  const giveUpAt = Date.now() + PATIENCE_MS;
  await lanesOf(services).take(async () => {
    if (Date.now() > giveUpAt) await services.queues.send('extract', [{ body: message }]);
    else await work();
  });
}

export async function extractOnEvent(services: Services, message: unknown): Promise<void> {
  const correction = Correction.safeParse(message).data;
  if (correction) return inTurn(services, message, () => followCorrection(services, correction.corrected));

  const event = await services.bus.unpack(Delivery.parse(message).detail as EventDetail);
  const { file } = event;
  if (file?.kind !== 'file') return;
  const config = await services.config.current();
  const mayHaveText = mayKeepTexts(config) && file.version > 1;
  if (event.type === 'file.deleted') return mayHaveText ? forgetText(services, file.id) : undefined;

  if (event.type === 'file.moved' && !event.unread && !asksForMore(config, file, event.from as Place)) {
    // The flag of a duplicate names the path of the earlier file.
    return mayHaveText && Object.keys(file.fields).length > 0 ? recheckTwins(services, file.id) : undefined;
  }

  const occasion = { id: derivedId(event.id, 'indexed'), causes: event.causes };
  const hasWork = targetsOf(config, file) || mayHaveText || file.flags?.some(isExtractionFlag);
  if (!hasWork) return announceIndexed(services, file, occasion);

  await inTurn(services, message, () => extractFile(services, file.id, occasion));
}
