import type { Services } from '../../../core/services.ts';
import { isBackupOf } from '../../../model/files/backup-names.ts';
import { samePlace } from '../../../model/files/paths.ts';
import type { FileRecord } from '../../../model/files/record.ts';
import { hasPersonsValues } from '../../../model/flags/offers.ts';
import { type BucketObject, headObject } from '../../objects/objects.ts';
import { findShare } from '../../objects/shares.ts';
import { noteDeparture, wentToBackup } from '../records/departures.ts';
import { sameContent } from '../records/fingerprints.ts';
import { MOST_NEAR } from '../records/near.ts';
import type { KnownObject, Trace } from '../records/traces.ts';
import type { Twin } from './choose.ts';
import { compareObjects } from './compare.ts';
import { fateOf } from './fate.ts';
import { waitingWith } from './grace.ts';

/** The tombstone of a file that turned out to be another one. It never had values of its own. */
export function isSuperseded({ change }: FileRecord): boolean {
  return change.details?.superseded === true;
}

/** Whether an object that turns up can be this file's. */
export function canBeMatched(record: FileRecord): boolean {
  return !isSuperseded(record) && !record.purging;
}

/** Whether a file's old content lies under a backup's name. A backup stops waiting only after that has been noted. */
export async function isBeingSaved(services: Services, file: KnownObject & { id: string }): Promise<boolean> {
  const waiting = await waitingWith(services, file);
  return waiting.some(({ look }) => isBackupOf(look, file)) || wentToBackup(services, file);
}

/** What a file is to a new object that has the content which the file had before its path got another. */
async function afterReuse(
  services: Services,
  record: FileRecord,
  had: KnownObject,
  fresh: KnownObject,
): Promise<Twin['is'] | undefined> {
  const share = findShare(services, await services.config.current(), had.share);
  if (!share) return undefined;
  if (!(await fateOf(services, share, had)).deletedAt) return 'present';
  if (!isBackupOf(fresh, had))
    return (await isBeingSaved(services, { ...had, id: record.id })) ? undefined : 'left';
  // This is a save. The file stays, however long its new content took.
  await noteDeparture(services, record, had, 'toBackup');
  return 'saving';
}

/** Where a file is that has the new object's content. */
export async function locate(services: Services, record: FileRecord, fresh: KnownObject): Promise<Twin[]> {
  if (record.deletedAt) {
    // A move copies first and deletes then. Here its create came too late to be seen beside its delete.
    const left = record.change.source === 'bucket' && fresh.modifiedAt <= record.deletedAt;
    return [{ record, is: left && !samePlace(record, fresh) ? 'left' : 'deleted' }];
  }
  const share = findShare(services, await services.config.current(), record.share);
  if (!share) return [];
  const there = await headObject(services, share, record.path);
  if (!there) return [{ record, is: 'left' }];
  if (sameContent(record, { ...there.facts, path: record.path })) return [{ record, is: 'present' }];
  const is = await afterReuse(services, record, record, fresh);
  return is ? [{ record, is }] : [];
}

/** A file has taken the next object at its path for its own new content, and its old one turns up elsewhere. */
async function locateFormer(
  services: Services,
  record: FileRecord,
  trace: Trace,
  fresh: KnownObject,
): Promise<Twin[]> {
  if (samePlace(fresh, trace.object)) return [];
  if (isBackupOf(fresh, trace.object)) {
    await noteDeparture(services, { ...record, etag: trace.object.etag }, trace.object, 'toBackup');
    return [{ record, is: 'saving' }];
  }
  const is = await afterReuse(services, record, trace.object, fresh);
  if (is !== 'left') return is && fresh.modifiedAt <= record.modifiedAt ? [{ record, is }] : [];
  // What a person has entered since may be meant for the other object.
  const isOpen = record.deletedAt !== undefined || hasPersonsValues(record, trace.at);
  return [{ record, is: isOpen ? 'maybe' : 'left', trace }];
}

/** The files that lost an object a moment ago of which the new one is, or may be, a copy. */
export async function twinsByTraces(
  services: Services,
  traces: Trace[],
  fresh: KnownObject,
  object: BucketObject,
): Promise<Twin[]> {
  const records = await services.files.getMany(traces.map(({ id }) => id));
  const open = traces.flatMap((trace) => {
    const record = records.get(trace.id);
    if (!record || !canBeMatched(record) || (samePlace(record, fresh) && !record.deletedAt)) return [];
    const hasMovedOn =
      trace.is === 'gone' && !(samePlace(record, trace.object) && record.etag === trace.recorded);
    return hasMovedOn ? [] : [{ trace, record }];
  });
  const twins = open.slice(0, MOST_NEAR).map(async ({ trace, record }): Promise<Twin[]> => {
    const likeness = await compareObjects(services, trace.object, trace.at, fresh, object);
    if (likeness === 'other') return [];
    const found =
      trace.is === 'gone'
        ? await locate(services, record, fresh)
        : await locateFormer(services, record, trace, fresh);
    if (likeness === 'same') return found.map((twin) => ({ ...twin, trace }));
    return found.filter(({ is }) => is === 'left').map((twin) => ({ ...twin, is: 'maybe' }));
  });
  return (await Promise.all(twins)).flat();
}
