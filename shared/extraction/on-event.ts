import * as z from 'zod';
import type { EventDetail } from '../events/bus.ts';
import type { Services } from '../services.ts';
import { memoize, Turns } from '../util/concurrency.ts';
import { derivedId } from '../util/ids.ts';
import { SECOND } from '../util/time.ts';
import { announceIndexed } from './announce.ts';
import { extractFile, storeText } from './extract.ts';
import { isExtractionFlag } from './flags.ts';
import { anyCategoryExtracts, targetsOf } from './targets.ts';

const Delivery = z.object({ detail: z.looseObject({ id: z.string(), type: z.string() }) });

/** Memory allows for this many readings at once. */
const LANES = 2;

/** A file that has waited this long for its turn goes back to the queue, where another instance can take it. */
const PATIENCE_MS = 20 * SECOND;

const turnsOf = memoize((_services: Services) => new Turns());

function laneOf(file: string): string {
  return String(Number.parseInt(derivedId(file).slice(0, 2), 16) % LANES);
}

async function forgetText(services: Services, id: string): Promise<void> {
  const record = await services.files.get(id);
  if (record?.deletedAt) await storeText(services, record, undefined);
}

export async function extractOnEvent(services: Services, message: unknown): Promise<void> {
  const event = await services.bus.unpack(Delivery.parse(message).detail as EventDetail);
  const { file } = event;
  if (file?.kind !== 'file') return;
  const config = await services.config.current();
  const mayHaveText = anyCategoryExtracts(config) && file.version > 1;
  if (event.type === 'file.deleted') return mayHaveText ? forgetText(services, file.id) : undefined;

  const occasion = { id: derivedId(event.id, 'indexed'), causes: event.causes };
  const hasWork = targetsOf(config, file) || mayHaveText || file.flags?.some(isExtractionFlag);
  if (!hasWork) return announceIndexed(services, file, occasion);

  const giveUpAt = Date.now() + PATIENCE_MS;
  await turnsOf(services).take(laneOf(file.id), async () => {
    if (Date.now() > giveUpAt) await services.queues.send('extract', [{ body: message }]);
    else await extractFile(services, file.id, occasion);
  });
}
