import * as z from 'zod';
import { startJob } from '../../core/jobs/store.ts';
import type { Services } from '../../core/services.ts';
import { handleTimer } from '../../core/timers.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { IGNORE_FILES } from '../../model/ignore/matcher.ts';
import { derivedId } from '../../util/ids.ts';
import { fitsKey } from '../objects/objects.ts';
import { type Share, sharesOf } from '../objects/shares.ts';
import { refreshRules } from './crawl/refresh-rules.ts';
import { crawlIfDue } from './crawl/schedule.ts';
import { CRAWL_JOB } from './job-names.ts';
import { Grace } from './matching/grace.ts';
import { mirrorSchema } from './object-values/mirror.ts';
import { endGrace } from './reconcile/end-grace.ts';
import { reconcileAndPrune } from './reconcile/reconcile.ts';

const ObjectEvent = z.object({
  'detail-type': z.string(),
  detail: z.object({ bucket: z.object({ name: z.string() }), object: z.object({ key: z.string() }) }),
});

const Message = z.union([
  ObjectEvent,
  Grace,
  z.object({ crawl: z.string(), due: z.number(), every: z.number() }),
  z.object({ 'detail-type': z.literal('schema.promoted') }),
]);

/** Everything that keeps records and buckets in step comes through one queue. */
export async function ingest(services: Services, body: unknown): Promise<void> {
  if (await handleTimer(services, body)) return;
  const message = Message.parse(body);
  if ('detail' in message) return ingestObjectEvent(services, message);
  if ('crawl' in message) return crawlIfDue(services, message);
  return 'look' in message ? endGrace(services, message) : mirrorSchema(services);
}

/** AWS does not document whether keys in these events are form-encoded, so both readings are tried. */
function spellingsOf(key: string): string[] {
  try {
    return [...new Set([key, decodeURIComponent(key.replaceAll('+', ' '))])];
  } catch {
    return [key];
  }
}

/** An object event is only a hint to look at a key. What it says about the object is not used. */
async function ingestObjectEvent(services: Services, event: z.output<typeof ObjectEvent>): Promise<void> {
  const { bucket, object } = event.detail;
  const shares = sharesOf(services, await services.config.current()).filter(
    (share) => !share.store && share.bucket === bucket.name,
  );
  for (const key of spellingsOf(object.key)) {
    const share = shares.find(({ prefix }) => key.startsWith(prefix));
    const path = key.slice(share?.prefix.length);
    if (!share || !fitsKey(share, path)) continue;
    if (IGNORE_FILES.includes(path)) await applyRules(services, share);
    await reconcileAndPrune(services, share, path, {
      by: 'event',
      created: event['detail-type'] === 'Object Created',
    });
  }
}

/** A crawl hides what the new rules cover, and brings back what they do not. Each change starts one. */
async function applyRules(services: Services, share: Share): Promise<void> {
  const rules = await refreshRules(services, share);
  if (!rules) return;
  const id = derivedId('ignore', rules.change);
  await startJob(services, { id, type: CRAWL_JOB, owner: SYSTEM, input: { share: share.key } });
}
