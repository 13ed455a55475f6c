import type { Lease } from '../../../aws/leases.ts';
import type { Services } from '../../../core/services.ts';
import { cancelTimers } from '../../../core/timers.ts';
import { type Place, parentOf, samePlace } from '../../../model/files/paths.ts';
import { DAY } from '../../../util/time.ts';
import { reconcileAndPrune } from '../../ingest/reconcile/reconcile.ts';
import { headObject, holdsAnything, sameObject } from '../../objects/objects.ts';
import { isRefusal } from '../../objects/refusals.ts';
import { findShare, type Share } from '../../objects/shares.ts';
import { abortParts } from './copy-object.ts';
import { placesOf, recoveryTimer, type Transfer } from './intent.ts';
import { type Handover, unmark } from './marks.ts';

const KEPT_MS = 30 * DAY;

/** Whether the bucket holds at a path what the transfer left there, and no folder has become empty. */
async function isAsLeft(
  services: Services,
  share: Share,
  { to, copy }: Transfer,
  place: Place,
): Promise<boolean> {
  const expected = to && samePlace(to, place) ? copy : undefined;
  const folder = parentOf(place.path);
  const [object, folderStays] = await Promise.all([
    headObject(services, share, place.path),
    expected !== undefined || folder === '' || holdsAnything(services, share, folder),
  ]);
  return folderStays && sameObject(object?.facts, expected);
}

/** What the bucket refuses now it would refuse for ever, and the transfer must end. A crawl reports such objects. */
async function unlessRefused<T>(
  services: Services,
  { id }: Transfer,
  work: Promise<T>,
): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (!isRefusal(error)) throw error;
    services.log.warn('The bucket refused a step at the end of a transfer.', { error, transfer: id });
    return undefined;
  }
}

/**
 * Stores the outcome and frees the paths. `handovers` come from the worker that has just done the whole transfer.
 * Returns whether they still tell how things are.
 */
export async function finish(
  services: Services,
  lease: Lease<Transfer>,
  outcome: Transfer['outcome'],
  handovers: Handover[] = [],
): Promise<boolean> {
  await lease.save({ ...lease.value, outcome });
  const transfer = lease.value;
  const config = await services.config.current();
  const handoverAt = (place: Place): Handover | undefined =>
    handovers.find(({ occupant }) => samePlace(occupant.place, place));
  await Promise.all(
    placesOf(transfer).map((place) => unmark(services, place, transfer.id, handoverAt(place))),
  );

  const target = transfer.to && findShare(services, config, transfer.to.share);
  if (transfer.to && target && transfer.uploadId && !transfer.copy)
    await unlessRefused(
      services,
      transfer,
      abortParts(services, target, transfer.to.path, transfer.uploadId),
    );

  // Events for these paths were left to the transfer.
  const places = placesOf(transfer).flatMap((place) => {
    const share = findShare(services, config, place.share);
    return share ? [{ place, share }] : [];
  });
  const asLeft = await Promise.all(
    places.map(({ place, share }) =>
      handoverAt(place)
        ? unlessRefused(services, transfer, isAsLeft(services, share, transfer, place))
        : false,
    ),
  );
  for (const { place, share } of places.filter((_, index) => !asLeft[index])) {
    const looking = reconcileAndPrune(services, share, place.path, { by: 'event', created: false });
    await unlessRefused(services, transfer, looking);
  }

  // Nothing is left to recover: if only the timer goes, whoever asks next finds the outcome and ends here too.
  await Promise.all([
    lease.release({ ...transfer, over: true }, { expiresAt: Date.now() + KEPT_MS }),
    cancelTimers(services, [recoveryTimer(transfer)]),
  ]);
  return asLeft.every(Boolean);
}
