import type { Flag } from '../../../contract/values.ts';
import type { Services } from '../../../core/services.ts';
import { samePlace } from '../../../model/files/paths.ts';
import type { FileRecord } from '../../../model/files/record.ts';
import { headObject, type ObjectFacts } from '../../objects/objects.ts';
import { findShare } from '../../objects/shares.ts';
import { findTwins, sameContent } from '../records/fingerprints.ts';
import type { Occupant } from '../records/pointers.ts';
import { chooseMatch, hasOwnValues, type Match, type Twin } from './choose.ts';
import { withoutDisclosure } from './discretion.ts';

export const AMBIGUOUS_MATCH = 'ambiguous_match';

export function ambiguityFlag(candidates: FileRecord[]): Flag {
  const detail = 'Several files have or had this content, so it was given the values of none.';
  return {
    code: AMBIGUOUS_MATCH,
    detail,
    candidates: candidates.map(({ id, share, path }) => ({ id, share, path })),
  };
}

/** The tombstone of a copy that turned out to be a move. It never had values of its own. */
export function isSuperseded({ change }: FileRecord): boolean {
  return change.details?.superseded === true;
}

async function locate(
  services: Services,
  record: FileRecord,
  { place }: Occupant,
  object: ObjectFacts,
): Promise<Twin[]> {
  if (record.deletedAt) {
    // A move copies first and deletes then. Here its create came too late to be seen beside its delete.
    const left = record.change.source === 'bucket' && object.modifiedAt <= record.deletedAt;
    return [{ record, is: left && !samePlace(record, place) ? 'left' : 'deleted' }];
  }
  const share = findShare(services, await services.config.current(), record.share);
  if (!share) return [];
  return [{ record, is: (await headObject(services, share, record.path)) ? 'present' : 'left' }];
}

/** Where an object that another tool made came from. With `mayWait`, answers nothing while that can still change. */
export async function matchObject(
  services: Services,
  occupant: Occupant,
  object: ObjectFacts,
  mayWait: boolean,
): Promise<Match | undefined> {
  const { place, record: replaced } = occupant;
  const content = { ...object, path: place.path };
  if (replaced && sameContent(replaced, content)) return { is: 'new' };

  const { records, complete } = await findTwins(services, content);
  const others = records.filter((record) =>
    record.deletedAt ? !isSuperseded(record) : !samePlace(record, place),
  );
  if (mayWait && others.length > 1) return undefined;
  const twins = (
    await Promise.all(others.map((record) => locate(services, record, occupant, object)))
  ).flat();
  if (mayWait && twins.some(({ is }) => is === 'present')) return undefined;
  const config = await services.config.current();
  if (!replaced) return withoutDisclosure(config, place, chooseMatch(place, twins, complete), twins);

  // Editors save by renaming a fresh file over the old one. That is a re-upload, and must not end its values.
  const match = chooseMatch(
    place,
    twins.filter(({ is }) => is === 'left'),
    complete,
  );
  return match.is === 'moved' && hasOwnValues(match.source) ? match : { is: 'new' };
}
