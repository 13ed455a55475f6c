import type { Services } from '../../../core/services.ts';
import { isBackupOf } from '../../../model/files/backup-names.ts';
import { samePlace } from '../../../model/files/paths.ts';
import type { FileRecord } from '../../../model/files/record.ts';
import { distinctBy } from '../../../util/collections.ts';
import { MINUTE } from '../../../util/time.ts';
import type { BucketObject } from '../../objects/objects.ts';
import { type Departure, noteMaybeMoved } from '../records/departures.ts';
import { findTwins, sameContent } from '../records/fingerprints.ts';
import type { Occupant } from '../records/pointers.ts';
import { type KnownObject, readTraces } from '../records/traces.ts';
import { chooseMatch, hasOwnValues, type Match, type Twin } from './choose.ts';
import { withoutDisclosure } from './discretion.ts';
import { canBeMatched, locate, twinsByTraces } from './twins.ts';

/** How long an editor may take to write a file whose old content it has put aside. */
const LONGEST_SAVE_MS = 10 * MINUTE;

export interface Question {
  occupant: Occupant;
  object: BucketObject;
  /** If it may be the first half of a move, leave it for now. */
  mayWait: boolean;
  /** Its event says that it was copied from another object. */
  wasCopied: boolean;
}

/** Where an object that another tool made came from. With `mayWait`, answers nothing while that can still change. */
export async function matchObject(
  services: Services,
  { occupant, object, mayWait, wasCopied }: Question,
): Promise<Match | undefined> {
  const { place, record: replaced } = occupant;
  const fresh = { ...place, ...object.facts };
  if (replaced && sameContent(replaced, fresh)) return { is: 'new' };

  const [{ records, complete }, traces] = await Promise.all([
    findTwins(services, fresh),
    readTraces(services, fresh),
  ]);
  const others = records.filter((record) =>
    record.deletedAt ? canBeMatched(record) : !samePlace(record, place),
  );
  if (mayWait && others.length > 1) return undefined;
  const located = (await Promise.all(others.map((record) => locate(services, record, fresh)))).flat();
  const unknown = traces.filter(
    ({ id, is }) => is === 'replaced' || !others.some((record) => record.id === id),
  );
  const traced = await twinsByTraces(services, unknown, fresh, object);
  const all = distinctBy([...traced, ...located], ({ record }) => record.id);
  if (all.some(({ is }) => is === 'saving')) return { is: 'new', isBackup: true };
  if (mayWait && (all.some((twin) => mayYetChange(twin, fresh)) || (wasCopied && all.length === 0)))
    return undefined;

  // All empty files are alike, so only one that has just gone says anything.
  const twins = fresh.size > 0 ? all : all.filter(({ is }) => is === 'left' || is === 'maybe');
  const config = await services.config.current();
  if (!replaced) {
    const chosen = chooseMatch(place, twins, complete);
    const gone = twins.filter(({ is }) => is === 'left' || is === 'maybe');
    if ('candidates' in chosen) await Promise.all(gone.map(({ record }) => noteMaybeMoved(services, record)));
    return withoutDisclosure(config, place, chosen, twins);
  }

  // Editors save by renaming a fresh file over the old one. That is a re-upload, and must not end its values.
  const match = chooseMatch(
    place,
    twins.filter(({ is }) => is === 'left' || is === 'maybe'),
    complete,
  );
  if (match.is === 'moved') return hasOwnValues(match.source) ? match : { is: 'new' };
  return match;
}

/** A twin that is still there may be deleted next, and after a rename to a backup comes the new content. */
function mayYetChange({ record, is }: Twin, fresh: KnownObject): boolean {
  return is === 'present' || (is !== 'deleted' && isBackupOf(fresh, record));
}

/** What the file that last had a vacant path makes of a match: it may be back, or have values to offer. */
export async function afterDeparture(
  services: Services,
  { occupant: { place }, object }: Question,
  match: Match,
  departure: Departure,
): Promise<{ match: Match; earlier: FileRecord[] }> {
  const records = await services.files.getMany([departure.id, ...departure.offered]);
  const source = records.get(departure.id);
  const isSoon = Date.parse(object.facts.modifiedAt) <= Date.parse(departure.at) + LONGEST_SAVE_MS;
  const bringsItsOwn = match.is === 'moved' && (hasOwnValues(match.source) || match.source.id === source?.id);
  if (
    source &&
    !source.purging &&
    departure.toBackup &&
    isSoon &&
    isBackupOf(source, place) &&
    !bringsItsOwn
  ) {
    return { match: { is: 'saved', source }, earlier: [] };
  }
  const others = [...records.values()].filter(({ id }) => !('source' in match) || id !== match.source.id);
  return { match, earlier: others };
}
