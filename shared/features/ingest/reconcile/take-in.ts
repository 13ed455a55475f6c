import { MAX_ATTRIBUTES } from '../../../contract/values.ts';
import { stillApproved, valuesOf } from '../../../core/files/approve.ts';
import type { Services } from '../../../core/services.ts';
import type { Plan } from '../../../model/changes/plan.ts';
import type { Config } from '../../../model/config/config.ts';
import { type Place, placeOf } from '../../../model/files/paths.ts';
import { bucketAuthor, type FileRecord, type FileState, replaceFlags } from '../../../model/files/record.ts';
import { SECOND } from '../../../util/time.ts';
import type { BucketObject } from '../../objects/objects.ts';
import type { Share } from '../../objects/shares.ts';
import type { Match } from '../matching/choose.ts';
import { beginGrace } from '../matching/grace.ts';
import { AMBIGUOUS_MATCH, ambiguityFlag, matchObject } from '../matching/match.ts';
import type { Unpacked } from '../object-values/packed.ts';
import { BAD_OBJECT_VALUE, readLabels, valuesFromLabels } from '../object-values/read.ts';
import { bringTo } from '../records/arrivals.ts';
import { bury, isAsRead } from '../records/bury.ts';
import { writeWithFingerprints } from '../records/fingerprints.ts';
import { ensureParent } from '../records/folders.ts';
import { isPointerUnchanged, type Occupant, reserve } from '../records/pointers.ts';
import { pendingUpload, type Upload } from '../records/upload-claims.ts';

/** An object that its path's record does not know yet. */
export interface Sighting {
  share: Share;
  occupant: Occupant;
  object: BucketObject;
  ignored: true | undefined;
  /** Nothing says that the object is new, so a file that is made for it fires no `file.uploaded`. */
  held: boolean;
  /** If it may be the first half of a move, leave it for now. */
  mayWait: boolean;
  /** It cannot wait, and may be the first half of a move. As a copy, it is announced when the grace ends. */
  tentative: boolean;
  /** Its folder's record has just been seen. */
  hasParent: boolean;
}

/** Answers the file as written, `wait`, or nothing if the path must be looked at again. */
export async function takeIn(
  services: Services,
  sighting: Sighting,
): Promise<FileState | 'wait' | undefined> {
  const { share, occupant, object, ignored } = sighting;
  const { record, place } = occupant;
  const pending = await pendingUpload(services, occupant, object);
  const isOwn = pending || ignored || predatesShare(sighting);
  const match = isOwn ? NEW : await matchObject(services, occupant, object.facts, sighting.mayWait);
  if (!match) return 'wait';

  // A transfer may have claimed the path since it was read, and then this object is the transfer's.
  if (occupant.pointer && !(await isPointerUnchanged(services, occupant))) return undefined;
  if (!record && !ignored && !sighting.hasParent) await ensureParent(services, share, place.path);
  // Under a reservation another reconciler may be creating a file, so the values come without the id.
  if ((match.is === 'moved' || match.is === 'restored') && !occupant.reserved) {
    await adopt(services, sighting, match.is, match.source);
    return undefined;
  }

  const id = record?.id ?? (await reserve(services, occupant));
  if (id === undefined || (pending && !(await pending.claimFor(id)))) return undefined;
  const labels = await readLabels(services, share, place.path, object);
  if (match.is === 'copied' && sighting.tentative) {
    await beginGrace(services, place, object.facts, { id, from: originOf(match.source) });
  }
  const { file, outcome } = await writeWithFingerprints(
    services,
    record,
    { id, path: place.path, ...object.facts },
    {
      id,
      author: pending?.author ?? bucketAuthor(),
      createAt: place,
      includeDeleted: true,
      plan: (current, { config }) => {
        if (record ? !isAsRead(current, record) : current.version !== 0) return undefined;
        const values = planValues(config, { ...current, ...object.facts }, match, labels, pending?.upload);
        return {
          ...values,
          ...planEvent(sighting, match, pending !== undefined),
          facts: { ...object.facts, ...values.facts, ignored },
        };
      },
    },
  );
  return outcome === 'written' ? file : undefined;
}

const NEW: Match = { is: 'new' };

/** What the bucket held before it was connected came from no file of ours. S3's times are whole seconds. */
function predatesShare({ share, object, held }: Sighting): boolean {
  return held && Date.parse(object.facts.modifiedAt) + SECOND < Date.parse(share.connectedAt ?? '');
}

async function adopt(
  services: Services,
  { occupant, object }: Sighting,
  how: 'moved' | 'restored',
  source: FileRecord,
): Promise<void> {
  const author = bucketAuthor();
  const change =
    how === 'moved'
      ? { event: 'file.moved' as const, details: { from: placeOf(source) } }
      : { event: 'file.uploaded' as const, details: { replaced: false, restored: true } };
  if (occupant.record && (await bury(services, occupant.record, bucketAuthor())).outcome !== 'written')
    return;
  await bringTo(services, occupant, source, { ...change, author, facts: object.facts });
}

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
  match: Match,
  labels: Unpacked,
  upload: Upload | undefined,
): Plan {
  const source = 'source' in match ? match.source : undefined;
  const carried = valuesFromLabels(config, file, labels);
  const ambiguity = match.is === 'ambiguous' ? [ambiguityFlag(match.candidates)] : [];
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
      flags: replaceFlags(file, [BAD_OBJECT_VALUE, AMBIGUOUS_MATCH], [...carried.flags, ...ambiguity]),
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
