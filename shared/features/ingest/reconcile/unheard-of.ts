import type { Services } from '../../../core/services.ts';
import type { Place } from '../../../model/files/paths.ts';
import { SECOND } from '../../../util/time.ts';
import type { Share } from '../../objects/shares.ts';
import { readDeparture } from '../records/departures.ts';
import { findTwins } from '../records/fingerprints.ts';
import { readTraces } from '../records/traces.ts';
import type { Listed } from '../records/walk.ts';

/** What the bucket held before it was connected came from no file of ours. S3's times are whole seconds. */
export function isOlderThan({ connectedAt = '' }: Share, { modifiedAt }: Listed): boolean {
  return Date.parse(modifiedAt) + SECOND < Date.parse(connectedAt);
}

/** Whether no file can be the origin of a listed object. It needs no HEAD, and so can be asked beside one. */
export async function isUnheardOf(
  services: Services,
  share: Share,
  place: Place,
  listed: Listed,
): Promise<boolean> {
  if (isOlderThan(share, listed)) return true;
  const content = { ...listed, path: place.path };
  const [twins, traces, departure] = await Promise.all([
    findTwins(services, content),
    readTraces(services, content),
    readDeparture(services, place),
  ]);
  return twins.records.length === 0 && twins.complete && traces.length === 0 && !departure;
}
