import { statusOf } from '../../../aws/clients.ts';
import type { Services } from '../../../core/services.ts';
import { isMultipart } from '../../../model/files/content.ts';
import { nameOf } from '../../../model/files/paths.ts';
import { MEGABYTE } from '../../../util/bytes.ts';
import { Problem } from '../../../util/errors.ts';
import { MINUTE, SECOND } from '../../../util/time.ts';
import { type BucketObject, digestOf, headObject } from '../../objects/objects.ts';
import { findShare } from '../../objects/shares.ts';
import { sameContent } from '../records/fingerprints.ts';
import type { KnownObject } from '../records/traces.ts';
import { hasVersion } from './fate.ts';

export type Likeness = 'same' | 'maybe' | 'other';

const MOST_COMPARED_BYTES = 64 * MEGABYTE;

/** Where the bytes prove nothing, a copy counts as half of a move only this shortly before the delete. */
const CLOSE_MS = 2 * MINUTE;

/** Under a KMS key, an ETag says nothing about the bytes. */
export function isUnderKms({ head }: BucketObject): boolean {
  return head.ServerSideEncryption?.startsWith('aws:kms') ?? false;
}

async function compareBytes(services: Services, old: KnownObject, fresh: KnownObject): Promise<Likeness> {
  try {
    const [left, right] = await Promise.all([
      digestOf(services, old, { versionId: old.objectVersion }),
      digestOf(services, fresh, { etag: fresh.etag }),
    ]);
    return left === right ? 'same' : 'other';
  } catch (error) {
    // One of them has gone, or is archived, or its key is not ours to use.
    if (error instanceof Problem || statusOf(error) === 403) return 'maybe';
    throw error;
  }
}

async function compareContent(
  services: Services,
  old: KnownObject,
  fresh: KnownObject,
  object: BucketObject,
): Promise<Likeness> {
  if (old.size === 0) return 'maybe';
  if (sameContent(old, fresh)) return 'same';
  const share = findShare(services, await services.config.current(), old.share);
  const kept =
    share && hasVersion(old)
      ? await headObject(services, share, old.path, old.objectVersion).catch(refused)
      : undefined;
  const etagsMayDiffer =
    isUnderKms(object) || (kept && isUnderKms(kept)) || isMultipart(old) || isMultipart(fresh);
  if (!etagsMayDiffer) return 'other';
  return kept && old.size <= MOST_COMPARED_BYTES ? compareBytes(services, old, fresh) : 'maybe';
}

function refused(error: unknown): undefined {
  if (statusOf(error) !== 403 && statusOf(error) !== 400) throw error;
}

/** Whether a new object is the copy that a move made of an old one, which was found gone at `goneAt`. */
export async function compareObjects(
  services: Services,
  old: KnownObject,
  goneAt: string,
  fresh: KnownObject,
  object: BucketObject,
): Promise<Likeness> {
  const lead = Date.parse(goneAt) - Date.parse(fresh.modifiedAt);
  if (old.size !== fresh.size || lead < -SECOND || fresh.modifiedAt < old.modifiedAt) return 'other';
  const likeness = await compareContent(services, old, fresh, object);
  if (likeness !== 'maybe') return likeness;
  if (lead > CLOSE_MS && !isMultipart(fresh)) return 'other';
  return nameOf(old.path) === nameOf(fresh.path) ? 'same' : 'maybe';
}
