import type { Services } from '../../../core/services.ts';
import { isBackupOf } from '../../../model/files/backup-names.ts';
import { nowIso } from '../../../util/time.ts';
import type { BucketObject, ObjectFacts } from '../../objects/objects.ts';
import type { Share } from '../../objects/shares.ts';
import { hasOwnValues } from '../matching/choose.ts';
import { fateOf } from '../matching/fate.ts';
import { matchObject } from '../matching/match.ts';
import { supersede } from '../records/bury.ts';
import { type Occupant, occupantOf } from '../records/pointers.ts';
import { adopt } from './adopt.ts';

/** What a create event, or an earlier look, says of an object. */
export type Told = Omit<ObjectFacts, 'contentType'>;

/**
 * An object that was told of has been replaced since. If that one was the copy of a move, the moved file
 * comes here and takes the present content. Returns whether the path must be looked at again.
 */
export async function followOverwritten(
  services: Services,
  share: Share,
  occupant: Occupant,
  object: BucketObject,
  told: Told,
): Promise<boolean> {
  const { place, record, reserved } = occupant;
  if (told.etag === object.facts.etag || reserved || (record && (record.version > 1 || hasOwnValues(record))))
    return false;
  const match = await matchObject(services, {
    occupant: { ...occupant, record: undefined },
    object: { ...object, facts: { ...object.facts, ...told } },
    mayWait: false,
    wasCopied: false,
  });
  if (match?.is !== 'moved' || match.trace?.is === 'replaced' || isBackupOf(place, match.source))
    return false;
  if ((await fateOf(services, share, { ...place, ...told })).deletedAt) return false;

  if (record && !(await supersede(services, record))) return true;
  const vacant = await occupantOf(services, place);
  if (vacant.record || vacant.reserved || vacant.arriving || vacant.transfer) return true;
  const { id, etag: recorded } = match.source;
  const trace = { id, at: nowIso(), is: 'gone' as const, object: { ...place, ...object.facts }, recorded };
  await adopt(services, { occupant: vacant, object }, { ...match, trace });
  return true;
}
