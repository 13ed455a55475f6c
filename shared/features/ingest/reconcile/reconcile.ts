import type { Services } from '../../../core/services.ts';
import { emitEvent } from '../../../core/timers.ts';
import { eventFile } from '../../../model/files/event.ts';
import { isMarker } from '../../../model/files/markers.ts';
import type { Place } from '../../../model/files/paths.ts';
import { isFolderPath } from '../../../model/files/paths.ts';
import { bucketAuthor, type FileRecord, type FileState } from '../../../model/files/record.ts';
import { ignoredAt } from '../../../model/ignore/rules.ts';
import { AGAIN, retrying } from '../../../util/concurrency.ts';
import { derivedId } from '../../../util/ids.ts';
import { nowIso } from '../../../util/time.ts';
import { type BucketObject, headObject, sameObject } from '../../objects/objects.ts';
import type { Share } from '../../objects/shares.ts';
import { fateOf, hasVersion, noteEmptied } from '../matching/fate.ts';
import { beginGrace, isYoung } from '../matching/grace.ts';
import { applyIgnored } from '../records/apply-ignored.ts';
import { finishArrival } from '../records/arrivals.ts';
import { bury } from '../records/bury.ts';
import { pruneFolders, reconcileFolder } from '../records/folders.ts';
import {
  dropPointer,
  isPointerUnchanged,
  type Occupant,
  occupantOf,
  vacancyAt,
} from '../records/pointers.ts';
import { leaveTrace } from '../records/traces.ts';
import { isAsListed, type Listed } from '../records/walk.ts';
import { catchUp, hideOrBury, noteGone } from './gone.ts';
import { takeInMarker } from './markers.ts';
import { followOverwritten, type Told } from './overwritten.ts';
import { followSuccessor } from './successors.ts';
import { takeIn } from './take-in.ts';
import { isUnheardOf } from './unheard-of.ts';

/** Why a path is being looked at. */
export type Occasion =
  /** Someone needs the file now. With `evenIgnored`, an ignored object gets a record too. */
  | { by: 'request'; evenIgnored?: boolean }
  /** What an event says of its object only decides how long to wait, and where to look for a move's other half. */
  | {
      by: 'event';
      created: boolean;
      deleted?: boolean;
      wasCopied?: boolean;
      told?: Told;
    }
  /** The grace is over for what was seen: an ETag, or `null` for no object. */
  | { by: 'grace'; saw: string | null; missingSince?: string; told?: Told }
  /** `unknown` is what the listing says of an object whose path had no pointer. */
  | { by: 'crawl'; unknown?: Listed }
  /** A crawl has seen all that the bucket holds, so what is missing has not moved. */
  | { by: 'sweep' };

/**
 * Makes the record of a path agree with the bucket, and answers the file if there is one, ignored or not.
 *
 * The record is read before the bucket is asked, and the bucket is asked again after the write. Whoever
 * writes last has therefore seen the latest object, in whatever order events arrive.
 */
export function reconcile(
  services: Services,
  share: Share,
  path: string,
  occasion: Occasion = { by: 'request' },
): Promise<FileState | undefined> {
  if (isFolderPath(path)) return reconcileFolder(services, share, path);
  const place = { share: share.key, path };
  return retrying('this path', async (attempt) => {
    if (attempt === 1 && occasion.by === 'crawl' && occasion.unknown)
      return reconcileUnknown(services, share, place, occasion.unknown);
    const occupant = await occupantOf(services, place);
    const { record, pointer, stale, transfer, arriving } = occupant;
    // A transfer looks at its paths when it ends, so nothing is missed by leaving them to it.
    if (transfer) return (await finishClaim(services, place, transfer)) ? AGAIN : record;
    if (arriving) return finishArrival(services, occupant).then(() => AGAIN);

    const object = await headObject(services, share, path);
    if (object) return reconcilePresent(services, share, occupant, object, occasion);
    if (record) return reconcileGone(services, share, occupant, record, occasion);
    if (pointer && stale) await dropPointer(services, pointer);
    return undefined;
  });
}

async function finishClaim(services: Services, place: Place, claim: string): Promise<boolean> {
  for (const hooks of services.hooks) {
    if (await hooks.finishClaim?.(services, place, claim)) return true;
  }
  return false;
}

type Attempt = Promise<FileState | undefined | typeof AGAIN>;

/** The short way for what a crawl mostly meets. In any doubt, the path is looked at in the usual way. */
async function reconcileUnknown(services: Services, share: Share, place: Place, listed: Listed): Attempt {
  const [object, isNew] = await Promise.all([
    headObject(services, share, place.path),
    isUnheardOf(services, share, place, listed),
  ]);
  if (!object || !isNew || !isAsListed(object.facts, listed) || isMarker({ ...object.facts, ...place }))
    return AGAIN;
  return reconcilePresent(services, share, vacancyAt(place), object, { by: 'crawl' }, true);
}

async function reconcilePresent(
  services: Services,
  share: Share,
  occupant: Occupant,
  object: BucketObject,
  occasion: Occasion,
  unheardOf = false,
): Attempt {
  const { record, place } = occupant;
  if (isMarker({ ...object.facts, ...place }))
    return takeInMarker(services, share, occupant).then(() => undefined);
  const ignored = ignoredAt(await services.config.current(), place);
  if (record && occasion.by === 'event' && occasion.deleted) await noteEmptied(services, record);
  const told = 'told' in occasion && !ignored ? occasion.told : undefined;
  if (told && (await followOverwritten(services, share, occupant, object, told))) return AGAIN;
  if (record && sameObject(record, object.facts)) {
    if (occasion.by === 'event' && occasion.created) await announceIfNew(services, record);
    return applyIgnored(services, record);
  }
  if (ignored && !record && !(occasion.by === 'request' && occasion.evenIgnored)) return undefined;

  const file = await takeIn(services, {
    ...{ share, occupant, object, ignored },
    held: isHeld(share, object, occasion),
    mayWait: mayWaitFor(share, object, occasion),
    tentative: occasion.by === 'request' && isYoung(object.facts),
    wasCopied: occasion.by === 'event' && occasion.wasCopied === true,
    hasParent: occasion.by === 'crawl',
    isUnheardOf: unheardOf,
  });
  if (file === undefined) return AGAIN;
  if (file === 'wait') return beginGrace(services, place, object).then(() => record);

  const [latest, config] = await Promise.all([
    headObject(services, share, place.path),
    services.config.current(),
  ]);
  if (sameObject(latest?.facts, object.facts)) return ignoredAt(config, place) === ignored ? file : AGAIN;
  // A transfer may have taken the path over a reservation, and then nothing leads to this file.
  if ((await occupantOf(services, place)).record?.id !== file.id) await bury(services, file, bucketAuthor());
  return AGAIN;
}

/** Where S3 sends events, one will come if the object is new. Elsewhere only its time tells. */
function isHeld(share: Share, { facts }: BucketObject, occasion: Occasion): boolean {
  if (occasion.by === 'event' || occasion.by === 'grace') return false;
  return facts.modifiedAt < (share.connectedAt ?? '') || (occasion.by === 'crawl' && !share.store);
}

function mayWaitFor(share: Share, { facts }: BucketObject, occasion: Occasion): boolean {
  if (occasion.by === 'grace') return occasion.saw !== (facts.etag ?? '');
  if (occasion.by !== 'crawl') return occasion.by === 'event';
  return isYoung(facts) && facts.modifiedAt > (share.connectedAt ?? '');
}

async function reconcileGone(
  services: Services,
  share: Share,
  occupant: Occupant,
  record: FileRecord,
  occasion: Occasion,
): Attempt {
  if (await catchUp(services, record, await fateOf(services, share, record))) return AGAIN;
  await noteGone(services, record);
  const isOver = occasion.by === 'sweep' || (occasion.by === 'grace' && occasion.saw === null);
  if (!isOver) {
    const told = occasion.by === 'event' && !hasVersion(record) ? occasion.told : undefined;
    if (told) await leaveTrace(services, record, 'gone', told);
    if (!record.missingSince) await beginGrace(services, occupant.place, undefined);
    return undefined;
  }

  if (await followSuccessor(services, record, false)) return AGAIN;
  if (!(await isPointerUnchanged(services, occupant))) return AGAIN;
  if (occasion.by === 'sweep') await bury(services, record, bucketAuthor());
  else await hideOrBury(services, record, occasion.missingSince);
  // A file that is hidden keeps its path until the grace is over.
  const { record: left } = await occupantOf(services, occupant.place);
  return left?.missingSince && !(await headObject(services, share, record.path)) ? undefined : AGAIN;
}

/** A crawl can be quicker than a new object's event. The event shows that `file.uploaded` is due after all. */
async function announceIfNew(services: Services, record: FileRecord): Promise<void> {
  if (record.version !== 1 || record.change.event !== 'file.crawled') return;
  await emitEvent(services, {
    ...{ id: derivedId(record.id, record.version), type: 'file.uploaded', at: nowIso() },
    ...{ source: 'bucket', by: null, user: null, causes: [], replaced: false, changes: {} },
    file: eventFile(record),
  });
}

/** Also removes the folders that a path which holds nothing leaves empty. */
export async function reconcileAndPrune(
  services: Services,
  share: Share,
  path: string,
  occasion: Occasion,
): Promise<FileState | undefined> {
  const file = await reconcile(services, share, path, occasion);
  if (!file) await pruneFolders(services, share, path);
  return file;
}
