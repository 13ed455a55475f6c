import * as z from 'zod';
import { startJob } from '../../core/jobs/store.ts';
import type { Services } from '../../core/services.ts';
import { handleTimer } from '../../core/timers.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { markedFolder } from '../../model/files/markers.ts';
import { isFolderPath, type Place } from '../../model/files/paths.ts';
import { IGNORE_FILES } from '../../model/ignore/matcher.ts';
import { derivedId } from '../../util/ids.ts';
import { fitsKey } from '../objects/objects.ts';
import { findShare, type Share, sharesOf } from '../objects/shares.ts';
import { refreshRules } from './crawl/refresh-rules.ts';
import { crawlIfDue } from './crawl/schedule.ts';
import { CRAWL_JOB } from './job-names.ts';
import { Grace } from './matching/grace.ts';
import { mirrorSchema } from './object-values/mirror.ts';
import { Left } from './reconcile/adopt.ts';
import { endGrace } from './reconcile/end-grace.ts';
import { reconcileAndPrune } from './reconcile/reconcile.ts';
import { occupantOf } from './records/pointers.ts';
import { followRenames } from './renamed-folders/follow.ts';

const ObjectEvent = z.object({
  'detail-type': z.string(),
  time: z.string().optional(),
  detail: z.object({
    bucket: z.object({ name: z.string() }),
    object: z.object({
      key: z.string(),
      size: z.number().optional(),
      etag: z.string().optional(),
      'version-id': z.string().optional(),
    }),
    reason: z.string().optional(),
  }),
});

const Message = z.union([
  ObjectEvent,
  Grace,
  Left,
  z.object({ crawl: z.string(), due: z.number(), every: z.number() }),
  z.object({ 'detail-type': z.literal('schema.promoted') }),
]);

/** Everything that keeps records and buckets in step comes through one queue. */
export async function ingest(services: Services, body: unknown): Promise<void> {
  if (await handleTimer(services, body)) return;
  const message = Message.parse(body);
  if ('detail' in message) return ingestObjectEvent(services, message);
  if ('crawl' in message) return crawlIfDue(services, message);
  if ('left' in message) return lookBack(services, message.left);
  if (!('look' in message)) return mirrorSchema(services);
  await endGrace(services, message);
  const share = findShare(services, await services.config.current(), message.look.share);
  if (share && !message.saw) await followRenames(services, share, message.look.path);
}

async function lookBack(services: Services, { share: key, path }: Place): Promise<void> {
  const share = findShare(services, await services.config.current(), key);
  if (!share) return;
  const file = await reconcileAndPrune(services, share, path, { by: 'event', created: false });
  if (!file) await followRenames(services, share, path);
}

/** AWS does not document whether keys in these events are form-encoded, so both readings are tried. */
function spellingsOf(key: string): string[] {
  try {
    return [...new Set([key, decodeURIComponent(key.replaceAll('+', ' '))])];
  } catch {
    return [key];
  }
}

/** An object event is only a hint to look at a key. */
async function ingestObjectEvent(services: Services, event: z.output<typeof ObjectEvent>): Promise<void> {
  const { bucket, object, reason } = event.detail;
  const shares = sharesOf(services, await services.config.current()).filter(
    (share) => !share.store && share.bucket === bucket.name,
  );
  for (const key of spellingsOf(object.key)) {
    const share = shares.find(({ prefix }) => key.startsWith(prefix));
    const path = key.slice(share?.prefix.length);
    if (!share || !fitsKey(share, path)) continue;
    if (IGNORE_FILES.includes(path)) await applyRules(services, share);
    const created = event['detail-type'] === 'Object Created';
    const { size, etag, 'version-id': objectVersion } = object;
    const modifiedAt = new Date(Date.parse(event.time ?? '') || Date.now()).toISOString();
    const file = await reconcileAndPrune(services, share, path, {
      by: 'event',
      created,
      deleted: !created,
      wasCopied: reason === 'CopyObject',
      told:
        created && size !== undefined && etag !== undefined
          ? { size, etag, objectVersion, modifiedAt }
          : undefined,
    });
    if (!created && (!file || isFolderPath(path))) await afterDelete(services, share, path);
  }
}

/** What has gone may have been a folder's marker, or the last object of a folder that was renamed. */
async function afterDelete(services: Services, share: Share, path: string): Promise<void> {
  const marked = { share: share.key, path: markedFolder(path) };
  if (!isFolderPath(path) && fitsKey(share, marked.path) && (await occupantOf(services, marked)).record) {
    await reconcileAndPrune(services, share, marked.path, { by: 'event', created: false });
  }
  await followRenames(services, share, path);
}

/** A crawl hides what the new rules cover, and brings back what they do not. Each change starts one. */
async function applyRules(services: Services, share: Share): Promise<void> {
  const rules = await refreshRules(services, share);
  if (!rules) return;
  const id = derivedId('ignore', rules.change);
  await startJob(services, { id, type: CRAWL_JOB, owner: SYSTEM, input: { share: share.key } });
}
