import { statusOf } from '../../aws/clients.ts';
import type { Services } from '../../core/services.ts';
import type { FileRecord } from '../../model/files/record.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { Problem } from '../../util/errors.ts';
import { occupantOf } from '../ingest/records/pointers.ts';
import { findShare, requireWritableShare } from '../objects/shares.ts';
import { deleteVersion, type ListedVersion } from '../objects/versions.ts';
import { readTrail, type Trail } from './steps.ts';
import { storedEntry } from './trail.ts';

const AT_ONCE = 8;

/** The old objects of Fieldstone's own moves and restores, where the bucket has a later copy of each. */
function spareIn({ steps, find }: Trail): ListedVersion[] {
  const spare: ListedVersion[] = [];
  let hasLaterCopy = false;
  for (const [index, step] of [...steps.entries()].reverse()) {
    const version = find(step);
    if (version && hasLaterCopy && steps[index + 1]?.ownCopy) spare.push(version);
    hasLaterCopy = step.carried === true && (hasLaterCopy || version !== undefined);
  }
  return spare;
}

/** A move copies, and its delete only hides the old object. This removes that object, which would cost for ever. */
export async function removeSpareCopies(services: Services, id: string): Promise<void> {
  const record = await services.files.get(id);
  if (!record) return;
  // The record moves before the old object is deleted.
  if ((await occupantOf(services, record)).transfer) {
    return services.queues.send('ingest', [{ body: { spareCopies: id }, delaySeconds: 1 }]);
  }
  const trail = await readTrail(services, record);
  const spare = spareIn(trail);
  if (spare.length > 0 && trail.hasUnnoted) {
    // They were found by way of the versions that are about to go.
    const whole = { version: record.version, steps: trail.steps, whole: true as const };
    await services.state.putMany([storedEntry(id, whole)]);
  }

  const config = await services.config.current();
  for (const version of spare) {
    const share = findShare(services, config, version.share);
    if (!share || share.readOnly) continue;
    await deleteVersion(services, share, version).catch((error) => {
      // Object Lock, MFA delete or a policy: the bucket's owner wants it kept.
      if (![400, 403, 405, 501].includes(statusOf(error) ?? 0)) throw error;
      services.log.warn("The bucket keeps a moved file's old object.", { file: id, error });
    });
  }
}

/** Removes all that the buckets have of a deleted file. */
export async function removeAllVersions(services: Services, record: FileRecord): Promise<void> {
  const config = await services.config.current();
  const { steps, find } = await readTrail(services, record);
  const remove = async (version: ListedVersion): Promise<void> => {
    const share = requireWritableShare(services, config, version.share);
    await deleteVersion(services, share, version).catch((error) => {
      if (statusOf(error) !== 403) throw error;
      const detail = `The bucket answered ${error.name}, as it does under Object Lock. The file stays in the trash.`;
      throw new Problem(409, 'bucket_refused', detail);
    });
  };
  // The newest goes last, since it is what a restore needs.
  const versions = steps.flatMap((step) => find(step) ?? []);
  await mapConcurrently(versions.slice(0, -1), AT_ONCE, remove);
  await mapConcurrently(versions.slice(-1), 1, remove);
}
