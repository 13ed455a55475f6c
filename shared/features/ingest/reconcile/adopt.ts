import * as z from 'zod';
import type { Services } from '../../../core/services.ts';
import { isBackupOf } from '../../../model/files/backup-names.ts';
import { placeOf, samePlace } from '../../../model/files/paths.ts';
import { bucketAuthor } from '../../../model/files/record.ts';
import type { Match } from '../matching/choose.ts';
import type { Question } from '../matching/match.ts';
import { bringTo } from '../records/arrivals.ts';
import { bury } from '../records/bury.ts';
import { noteDeparture } from '../records/departures.ts';
import { noteMovedOut } from '../records/moved-out.ts';
import type { Arrival } from '../records/pointers.ts';

/** The message that a file has left a path. Another object may be there, or its folder may have been renamed. */
export const Left = z.object({ left: z.object({ share: z.string(), path: z.string() }) });

const LOOK_BACK_SECONDS = 2;

type Adoption = Extract<Match, { source: unknown }>;

function changeFor({ is, source, trace }: Adoption): Pick<Arrival, 'event' | 'details' | 'copyOf'> {
  if (is === 'restored') return { event: 'file.uploaded', details: { replaced: false, restored: true } };
  if (is === 'saved') return { event: 'file.uploaded', details: { replaced: true } };
  const corrected = trace?.is === 'replaced' ? (trace.object.objectVersion ?? 'null') : undefined;
  const replaced = (trace?.is === 'gone' && trace.object.etag !== trace.recorded) || undefined;
  // What was read from the file has gone with its delete, or is of other content.
  const unread =
    Boolean(source.deletedAt || source.change.details?.unread || corrected || replaced) || undefined;
  return {
    event: 'file.moved',
    details: { from: placeOf(source), corrected, replaced, unread },
    copyOf: trace && { etag: trace.object.etag },
  };
}

/** Brings the file that an object is to the object's path. */
export async function adopt(
  services: Services,
  { occupant, object }: Pick<Question, 'occupant' | 'object'>,
  match: Adoption,
): Promise<void> {
  const { place, record } = occupant;
  const { source, is } = match;
  if (record && (await bury(services, record, bucketAuthor())).outcome !== 'written') return;
  if (is !== 'restored' && !samePlace(source, place)) {
    const left: z.output<typeof Left> = { left: placeOf(source) };
    await Promise.all([
      services.queues.send('ingest', [{ body: left, delaySeconds: LOOK_BACK_SECONDS }]),
      is === 'moved' &&
        noteDeparture(services, source, source, isBackupOf(place, source) ? 'toBackup' : 'moved'),
      is === 'moved' && noteMovedOut(services, source, place),
    ]);
  }
  await bringTo(services, occupant, source, {
    ...changeFor(match),
    author: bucketAuthor(),
    facts: object.facts,
  });
}
