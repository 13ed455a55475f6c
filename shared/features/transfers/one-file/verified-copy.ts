import { statusOf } from '../../../aws/clients.ts';
import type { Lease } from '../../../aws/leases.ts';
import type { Services } from '../../../core/services.ts';
import type { Place } from '../../../model/files/paths.ts';
import { Problem } from '../../../util/errors.ts';
import { quote } from '../../../util/text.ts';
import { digestOf, headObject, type ObjectFacts } from '../../objects/objects.ts';
import { isUploadGone } from '../../objects/parts.ts';
import { requireShare } from '../../objects/shares.ts';
import { beginParts, type Copy, copyParts, copyWhole, isServerSide, partsOf } from './copy-object.ts';
import { type Destination, oldVersionOf, type Transfer } from './intent.ts';
import { type Acl, cannotFollow, keyOf, type Protection, readAcl } from './protection.ts';

export function sourceChanged({ path }: Place): Problem {
  return new Problem(409, 'source_changed', `${quote(path)} changed meanwhile, and was left where it is.`);
}

export function destinationExists({ path }: Place): Problem {
  return new Problem(
    409,
    'destination_exists',
    `${quote(path)} exists already. Set overwrite to replace it.`,
  );
}

export function contentGone(): Problem {
  return new Problem(
    410,
    'content_gone',
    'The bucket no longer has this content. It keeps no old versions, or this one has expired or was removed.',
  );
}

/** A moved object keeps its KMS key and its ACL. Any other copy is private, and keeps the key within its bucket. */
function protectionFor(
  { kind }: Transfer,
  ends: Pick<Copy, 'from' | 'to'>,
  acl: Acl | undefined,
): Protection {
  const key = keyOf(ends.from.object);
  if (isServerSide(ends)) {
    const keepsKey = kind === 'move' || ends.from.share.bucket === ends.to.share.bucket;
    return { ...(keepsKey && key), ...acl };
  }
  if (kind === 'move' && (key || acl)) throw cannotFollow(key ? 'a KMS key' : 'an ACL');
  return {};
}

/** Whether what lies at the destination is the copy of an earlier attempt, whose answer was lost. */
async function isEarlierCopy(
  services: Services,
  transfer: Transfer,
  copy: Copy,
  found: ObjectFacts,
): Promise<boolean> {
  if (found.size !== transfer.object.size) return false;
  if (found.etag === transfer.object.etag) return true;
  if (found.etag === copy.to.replaces) return false;
  const place = { share: copy.to.share.key, path: copy.to.path };
  const digests = [
    digestOf(services, transfer.from, { etag: transfer.object.etag, versionId: copy.from.versionId }),
    digestOf(services, place, { etag: found.etag }),
  ];
  return new Set(await Promise.all(digests)).size === 1;
}

async function attempt(
  services: Services,
  lease: Lease<Transfer>,
  copy: Copy,
  deadline: number,
): Promise<string | undefined> {
  if (partsOf(services, copy).partCount === 1) return (await copyWhole(services, copy)) ?? '';
  const uploadId = lease.value.uploadId ?? (await beginParts(services, copy));
  if (!lease.value.uploadId) await lease.save({ ...lease.value, uploadId });
  return copyParts(services, copy, uploadId, deadline);
}

/** Copies the approved object, and answers the copy once the bucket shows it. Answers nothing if time ran out. */
export async function makeVerifiedCopy(
  services: Services,
  lease: Lease<Transfer>,
  to: Destination,
  deadline: number,
): Promise<ObjectFacts | undefined> {
  const transfer = lease.value;
  const config = await services.config.current();
  const [source, target] = [
    requireShare(services, config, transfer.from.share),
    requireShare(services, config, to.share),
  ];
  const versionId = oldVersionOf(transfer);
  const [object, acl] = await Promise.all([
    headObject(services, source, transfer.from.path, versionId),
    transfer.kind === 'move' ? readAcl(services, source, transfer.from.path) : undefined,
  ]);
  if (versionId && object?.facts.etag !== transfer.object.etag) throw contentGone();
  if (!object || object.facts.etag !== transfer.object.etag) throw sourceChanged(transfer.from);
  const ends = {
    from: { share: source, path: transfer.from.path, object, versionId },
    to: { share: target, path: to.path, replaces: to.replaces },
  };
  const copy = { ...ends, protection: protectionFor(transfer, ends, acl) };
  const atDestination = async (): Promise<ObjectFacts | undefined> =>
    (await headObject(services, target, to.path))?.facts;

  try {
    const etag = await attempt(services, lease, copy, deadline);
    if (etag === undefined) return undefined;
    const found = await atDestination();
    if (found?.size === object.facts.size && found.etag === etag.replaceAll('"', '')) return found;
    throw new Problem(
      409,
      'copy_not_verified',
      `${quote(to.path)} is not what was copied, so the source stays.`,
    );
  } catch (error) {
    if (statusOf(error) !== 412 && statusOf(error) !== 404) throw error;
    const found = await atDestination();
    // Only completing an upload, or a week's neglect, makes it vanish. It is too large to be read and compared.
    const parts = `-${partsOf(services, copy).partCount}`;
    const completed = isUploadGone(error) && found?.size === object.facts.size && found.etag?.endsWith(parts);
    if (found && completed && found.etag !== to.replaces) return found;
    if (found && !lease.value.uploadId && (await isEarlierCopy(services, transfer, copy, found)))
      return found;
    if (found && completed && found.etag === object.facts.etag) return found;
    throw found?.etag === to.replaces ? sourceChanged(transfer.from) : destinationExists(to);
  }
}
