import { writeFile } from '../../../core/files/write.ts';
import type { Services } from '../../../core/services.ts';
import { isBackupOf } from '../../../model/files/backup-names.ts';
import { placeOf } from '../../../model/files/paths.ts';
import { bucketAuthor, type FileRecord, type FileState, replaceFlags } from '../../../model/files/record.ts';
import { candidatesOf, EARLIER_VALUES, hasPersonsValues, offerFlag } from '../../../model/flags/offers.ts';
import { sameValue } from '../../../model/values/value.ts';
import { nowIso } from '../../../util/time.ts';
import { type BucketObject, headObject } from '../../objects/objects.ts';
import { findShare } from '../../objects/shares.ts';
import { hasOwnValues } from '../matching/choose.ts';
import { compareObjects, type Likeness } from '../matching/compare.ts';
import { beginGrace, waitingWith } from '../matching/grace.ts';
import { isSuperseded } from '../matching/twins.ts';
import { finishArrival } from '../records/arrivals.ts';
import { supersede } from '../records/bury.ts';
import { MOST_NEAR } from '../records/near.ts';
import { occupantOf } from '../records/pointers.ts';
import { readNewcomers } from '../records/traces.ts';
import { adopt } from './adopt.ts';

export async function offerValues(services: Services, id: string, source: FileState): Promise<void> {
  await writeFile(services, {
    id,
    author: bucketAuthor(),
    includeDeleted: true,
    plan(file) {
      if (file.deletedAt) return undefined;
      const flag = offerFlag(EARLIER_VALUES, [...candidatesOf(file, [EARLIER_VALUES]), source]);
      return { silent: true, facts: { flags: replaceFlags(file, [EARLIER_VALUES], [flag]) } };
    },
  });
}

interface Successor {
  record: FileRecord;
  object: BucketObject;
  likeness: Likeness;
  /** It has nothing that would be lost with its record. */
  isUntouched: boolean;
}

async function findSuccessors(services: Services, gone: FileRecord): Promise<Successor[]> {
  const [config, newcomers, waiting] = await Promise.all([
    services.config.current(),
    readNewcomers(services, gone),
    waitingWith(services, gone),
  ]);
  const copies = waiting.flatMap(({ tentative }) => (tentative?.from.id === gone.id ? tentative.id : []));
  const ids = [...copies, ...newcomers].filter((id) => id !== gone.id).slice(0, MOST_NEAR);
  const found = [...(await services.files.getMany(ids)).values()].map(
    async (record): Promise<Successor[]> => {
      // Another look at the same delete may have come this far a moment ago.
      const isGone = record.deletedAt && !isSuperseded(record);
      const share =
        isGone || record.ignored || isBackupOf(gone, record)
          ? undefined
          : findShare(services, config, record.share);
      const object = share && (await headObject(services, share, record.path));
      if (!object || object.facts.etag !== record.etag) return [];
      const likeness = await compareObjects(services, gone, gone.missingSince ?? nowIso(), record, object);
      const isBare = !hasOwnValues(record) && candidatesOf(record).length === 0;
      const isUntouched =
        isSuperseded(record) || (copies.includes(record.id) ? record.version === 1 : isBare);
      return likeness === 'other' ? [] : [{ record, object, likeness, isUntouched }];
    },
  );
  return (await Promise.all(found)).flat();
}

/**
 * A move's copy becomes a file of its own if it is looked at while nothing shows the move. When its source is found
 * gone, the source takes its place, and this returns true. One that is unsure or has been edited gets an offer.
 */
export async function followSuccessor(
  services: Services,
  gone: FileRecord,
  isPathReused: boolean,
): Promise<boolean> {
  const successors = (await findSuccessors(services, gone)).filter(
    ({ record }) => !(isPathReused && isBackupOf(record, gone)),
  );
  const [sure, ...rivals] = successors.filter(({ likeness }) => likeness === 'same');
  if (sure?.isUntouched && rivals.length === 0) {
    const { record, object } = sure;
    // Should this function die between the two writes, the path is looked at again.
    await beginGrace(services, placeOf(record), undefined);
    if (!record.deletedAt) await supersede(services, record);
    const occupant = await occupantOf(services, placeOf(record));
    if (!occupant.record && !occupant.reserved && !occupant.transfer) {
      if (occupant.arriving) await finishArrival(services, occupant);
      else await adopt(services, { occupant, object }, { is: 'moved', source: gone });
      return true;
    }
  }
  const lacking = successors.filter(({ record }) => !sameValue(record.fields, gone.fields));
  if (hasPersonsValues(gone)) for (const { record } of lacking) await offerValues(services, record.id, gone);
  return false;
}
