import { SYSTEM } from '../access/viewer.ts';
import type { Services } from '../services.ts';
import { AGAIN, retrying } from '../util/concurrency.ts';
import { nowIso } from '../util/time.ts';
import { ensureParent, reconcileFolder } from './folders.ts';
import { type BucketObject, headObject, sameObject } from './objects.ts';
import { isFolderPath } from './paths.ts';
import { dropPointer, type Occupant, occupantOf, reserve } from './pointers.ts';
import { authorOf, type FileState, newOperation } from './record.ts';
import type { Share } from './shares.ts';
import { claimUpload } from './uploads.ts';
import { type WriteResult, writeFile } from './write.ts';

/**
 * Makes the record of a path agree with the bucket, and answers the file if there is one.
 *
 * The record is read before the bucket is asked, and the bucket is asked again after the write. Whoever
 * writes last has therefore seen the latest object, in whatever order events arrive.
 */
export function reconcile(services: Services, share: Share, path: string): Promise<FileState | undefined> {
  if (isFolderPath(path)) return reconcileFolder(services, share, path);
  return retrying('this path', async () => {
    const occupant = await occupantOf(services, { share: share.key, path });
    const { record, pointer, stale } = occupant;
    const object = await headObject(services, share, path);
    if (sameObject(record, object?.facts)) {
      if (pointer && stale) await dropPointer(services, pointer);
      return record;
    }

    const result = object ? await takeIn(services, share, occupant, object) : await bury(services, occupant);
    if (result?.outcome !== 'written' || !object) return AGAIN;
    const latest = await headObject(services, share, path);
    return sameObject(latest?.facts, object.facts) ? result.file : AGAIN;
  });
}

/** Whether no other reconciler has written since the occupant was read. Edits of values do not matter. */
function isAsRead(file: FileState, { record, place }: Occupant): boolean {
  if (!record) return file.version === 0;
  return (
    !file.deletedAt && file.share === place.share && file.path === place.path && sameObject(file, record)
  );
}

async function takeIn(
  services: Services,
  share: Share,
  occupant: Occupant,
  object: BucketObject,
): Promise<WriteResult | undefined> {
  const { record, place } = occupant;
  if (!record) await ensureParent(services, share, place.path);
  const id = record?.id ?? (await reserve(services, occupant));
  if (id === undefined) return undefined;

  const upload = await claimUpload(services, { id, ...place }, record, object);
  return writeFile(services, {
    id,
    author: upload?.author ?? authorOf(SYSTEM, newOperation(), 'bucket'),
    createAt: place,
    includeDeleted: true,
    plan: (file) => {
      if (!isAsRead(file, occupant)) return undefined;
      const details = { replaced: record !== undefined };
      return { event: 'file.uploaded', details, facts: object.facts, accepted: upload?.valuesFor(file) };
    },
  });
}

async function bury(services: Services, occupant: Occupant): Promise<WriteResult | undefined> {
  if (!occupant.record) return undefined;
  return writeFile(services, {
    id: occupant.record.id,
    author: authorOf(SYSTEM, newOperation(), 'bucket'),
    includeDeleted: true,
    plan: (file) =>
      isAsRead(file, occupant) ? { event: 'file.deleted', facts: { deletedAt: nowIso() } } : undefined,
  });
}
