import type { Stored } from '../../../aws/state-table.ts';
import { type Flag, MAX_ATTRIBUTES } from '../../../contract/values.ts';
import { stillApproved, valuesOf } from '../../../core/files/approve.ts';
import { type FileWrite, writeFile } from '../../../core/files/write.ts';
import type { Services } from '../../../core/services.ts';
import type { Plan } from '../../../model/changes/plan.ts';
import type { Config } from '../../../model/config/config.ts';
import { type Place, placeOf } from '../../../model/files/paths.ts';
import { bucketAuthor, type FileRecord, type FileState, replaceFlags } from '../../../model/files/record.ts';
import { AMBIGUOUS_MATCH, EARLIER_VALUES, hasPersonsValues, offerFlag } from '../../../model/flags/offers.ts';
import { randomId } from '../../../util/ids.ts';
import type { Share } from '../../objects/shares.ts';
import type { Match } from '../matching/choose.ts';
import { beginGrace } from '../matching/grace.ts';
import { afterDeparture, matchObject, type Question } from '../matching/match.ts';
import type { Unpacked } from '../object-values/packed.ts';
import { BAD_OBJECT_VALUE, readLabels, valuesFromLabels } from '../object-values/read.ts';
import { isAsRead } from '../records/bury.ts';
import { type Departure, readDeparture } from '../records/departures.ts';
import { noteContent, sameContent, writeWithFingerprints } from '../records/fingerprints.ts';
import { ensureParent } from '../records/folders.ts';
import { noteMovedOut } from '../records/moved-out.ts';
import { isPointerUnchanged, repoint, reserve } from '../records/pointers.ts';
import { leaveTrace, noteNewcomer } from '../records/traces.ts';
import { pendingUpload, type Upload } from '../records/upload-claims.ts';
import { adopt } from './adopt.ts';
import { judgeReplacement } from './gone.ts';
import { isOlderThan } from './unheard-of.ts';

/** An object that its path's record does not know yet. */
export interface Sighting extends Question {
  share: Share;
  ignored: true | undefined;
  /** Nothing says that the object is new, so a file that is made for it fires no `file.uploaded`. */
  held: boolean;
  /** It cannot wait, and may be the first half of a move. As a copy, it is announced when the grace ends. */
  tentative: boolean;
  /** Its folder's record has just been seen. */
  hasParent: boolean;
  /** Its path has no pointer, and no file can be its origin. */
  isUnheardOf: boolean;
}

/** Answers the file as written, `wait`, or nothing if the path must be looked at again. */
export async function takeIn(
  services: Services,
  sighting: Sighting,
): Promise<FileState | 'wait' | undefined> {
  const { share, occupant, object, ignored } = sighting;
  const { record, place } = occupant;
  const pending = await pendingUpload(services, occupant, object);
  const fresh = { ...object.facts, path: place.path };
  const isOtherContent = record !== undefined && !ignored && !sameContent(record, fresh);
  if (isOtherContent) {
    const verdict = await judgeReplacement(services, share, record, {
      ...sighting,
      isUpload: pending !== undefined,
    });
    if (verdict !== 'replaces') return verdict === 'wait' ? 'wait' : undefined;
  }
  const origin = await findOrigin(services, sighting, pending !== undefined);
  if (!origin) return 'wait';
  const { match, departure } = origin;

  // A transfer may have claimed the path since it was read, and then this object is the transfer's.
  if (occupant.pointer && !(await isPointerUnchanged(services, occupant))) return undefined;
  if (!record && !ignored && !sighting.hasParent) await ensureParent(services, share, place.path);
  // Under a reservation another reconciler may be creating a file, so the values come without the id.
  if ('source' in match && match.is !== 'copied' && !occupant.reserved) {
    await adopt(services, sighting, match);
    return undefined;
  }

  const [id, labels] = await Promise.all([
    record?.id ?? reserveFor(services, sighting),
    readLabels(services, share, place.path, object),
  ]);
  if (id === undefined || (pending && !(await pending.claimFor(id)))) return undefined;
  const isNewcomer =
    !record && !pending && !ignored && !sighting.held && match.is === 'new' && !match.isBackup;
  await Promise.all([
    isOtherContent && !pending && leaveTrace(services, record, 'replaced'),
    match.is === 'copied' && noteMovedOut(services, match.source, place),
  ]);
  if (match.is === 'copied' && sighting.tentative) {
    await beginGrace(services, place, object, { id, from: originOf(match.source) });
  }
  const write: FileWrite = {
    id,
    isFreshId: sighting.isUnheardOf,
    author: pending?.author ?? bucketAuthor(),
    createAt: place,
    includeDeleted: true,
    plan: (current, { config }) => {
      if (record ? !isAsRead(current, record) : current.version !== 0) return undefined;
      const values = planValues(config, { ...current, ...object.facts }, origin, labels, pending?.upload);
      return {
        ...values,
        ...planEvent(sighting, match, pending !== undefined),
        facts: { ...object.facts, ...values.facts, ignored, missingSince: undefined },
      };
    },
  };
  const [{ file, outcome }] = await Promise.all([
    sighting.isUnheardOf
      ? writeFile(services, write)
      : writeWithFingerprints(services, record, { id, ...fresh }, write),
    isNewcomer && noteNewcomer(services, { id, ...fresh }),
  ]);
  if (outcome !== 'written') return undefined;
  if (departure) await services.state.delete(departure.key, departure);
  return file;
}

/** An object that is unheard of gets its fingerprints along with its id. If the id is lost, they are only hints. */
async function reserveFor(
  services: Services,
  { occupant, object, isUnheardOf }: Sighting,
): Promise<string | undefined> {
  if (!isUnheardOf) return reserve(services, occupant);
  const id = randomId();
  const [pointer] = await Promise.all([
    repoint(services, occupant, id),
    noteContent(services, { id, path: occupant.place.path, ...object.facts }),
  ]);
  return pointer && id;
}

interface Origin {
  match: Match;
  /** Files that have had this path. */
  earlier: FileRecord[];
  departure?: Stored<Departure>;
}

/** Returns nothing while that can still change. An upload through the API comes from no other file. */
async function findOrigin(
  services: Services,
  sighting: Sighting,
  isUpload: boolean,
): Promise<Origin | undefined> {
  const predatesShare = sighting.held && isOlderThan(sighting.share, sighting.object.facts);
  if (sighting.ignored || sighting.isUnheardOf || predatesShare) return { match: NEW, earlier: [] };
  const { place, record } = sighting.occupant;
  const [match, departure] = await Promise.all([
    isUpload ? NEW : matchObject(services, sighting),
    record ? undefined : readDeparture(services, place),
  ]);
  if (!match || !departure) return match && { match, earlier: [] };
  const left = isUpload ? { ...departure.value, toBackup: undefined } : departure.value;
  return { ...(await afterDeparture(services, sighting, match, left)), departure };
}

/** An offer stays through later uploads, until someone takes it or dismisses it. */
function offersFor(file: FileState, { match, earlier }: Origin): Flag[] | undefined {
  const valued = [
    ...(match.is === 'unsure' ? match.candidates : []),
    ...earlier.filter((each) => hasPersonsValues(each)),
  ];
  const offers = [
    ...(match.is === 'ambiguous' ? [offerFlag(AMBIGUOUS_MATCH, match.candidates)] : []),
    ...(valued.length > 0 ? [offerFlag(EARLIER_VALUES, valued)] : []),
  ];
  return replaceFlags(
    file,
    offers.map(({ code }) => code),
    offers,
  );
}

const NEW: Match = { is: 'new' };

function originOf(source: FileRecord): Place & { id: string } {
  return { id: source.id, ...placeOf(source) };
}

function planEvent({ occupant, held, ignored, tentative }: Sighting, match: Match, isUpload: boolean): Plan {
  if ('source' in match) {
    return {
      event: 'file.copied',
      details: { from: originOf(match.source) },
      silent: tentative && match.is === 'copied',
    };
  }
  const replaced = occupant.record !== undefined;
  if (held && !replaced && !isUpload) return { event: 'file.crawled', silent: true };
  return { event: 'file.uploaded', details: { replaced }, silent: ignored };
}

function planValues(
  config: Config,
  file: FileState,
  origin: Origin,
  labels: Unpacked,
  upload: Upload | undefined,
): Plan {
  const source = 'source' in origin.match ? origin.match.source : undefined;
  const carried = valuesFromLabels(config, file, labels);
  return {
    accepted: {
      ...carried.accepted,
      ...(source && valuesOf(source)),
      ...(upload && stillApproved(upload, file)),
    },
    attributes: {
      set: fitAttributes(file, { ...carried.attributes, ...source?.attributes, ...upload?.attributes }),
    },
    facts: {
      flags: replaceFlags({ flags: offersFor(file, origin) }, [BAD_OBJECT_VALUE], carried.flags),
    },
  };
}

/** Too many attributes would have the write refused, and an object is never refused. The last are kept. */
function fitAttributes(file: FileState, attributes: Record<string, string>): Record<string, string> {
  const entries = Object.entries(attributes);
  const added = entries.filter(([name]) => !Object.hasOwn(file.attributes, name));
  const excess = Object.keys(file.attributes).length + added.length - MAX_ATTRIBUTES;
  const dropped = added.slice(0, Math.max(0, excess));
  return Object.fromEntries(entries.filter((entry) => !dropped.includes(entry)));
}
