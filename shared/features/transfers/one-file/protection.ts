import { type CopyObjectCommandInput, GetObjectAclCommand, type Grant } from '@aws-sdk/client-s3';
import { statusOf } from '../../../aws/clients.ts';
import type { Services } from '../../../core/services.ts';
import { Problem } from '../../../util/errors.ts';
import { clientFor } from '../../objects/clients.ts';
import { type BucketObject, objectAt } from '../../objects/objects.ts';
import type { Share } from '../../objects/shares.ts';

// A copy gets the bucket's default encryption and a private ACL, unless its request names others.

export type Acl = Pick<CopyObjectCommandInput, `Grant${'Read' | 'ReadACP' | 'WriteACP' | 'FullControl'}`>;
export type Protection = Acl &
  Pick<CopyObjectCommandInput, 'ServerSideEncryption' | 'SSEKMSKeyId' | 'BucketKeyEnabled'>;

/** An object's ACL in the form that gives it to another, or nothing if only its owner has access. */
export async function readAcl(services: Services, share: Share, path: string): Promise<Acl | undefined> {
  const client = await clientFor(services, share);
  try {
    const { Owner, Grants = [] } = await client.send(new GetObjectAclCommand(objectAt(share, path)));
    return Grants.every(({ Grantee }) => Grantee?.ID === Owner?.ID) ? undefined : aclFrom(Grants);
  } catch (error) {
    const absent = share.store ? [400, 403, 404, 405, 501] : [404];
    if (absent.includes(statusOf(error) ?? 0)) return undefined;
    throw error;
  }
}

function aclFrom(grants: Grant[]): Acl {
  const granteesWith = (permission: string): string | undefined =>
    grants
      .filter(({ Permission }) => Permission === permission)
      .map(({ Grantee }) => (Grantee?.ID ? `id="${Grantee.ID}"` : `uri="${Grantee?.URI}"`))
      .join(', ') || undefined;
  return {
    GrantRead: granteesWith('READ'),
    GrantReadACP: granteesWith('READ_ACP'),
    GrantWriteACP: granteesWith('WRITE_ACP'),
    GrantFullControl: granteesWith('FULL_CONTROL'),
  };
}

export function keyOf({ head }: BucketObject): Protection | undefined {
  const { ServerSideEncryption, SSEKMSKeyId, BucketKeyEnabled } = head;
  if (!ServerSideEncryption?.startsWith('aws:kms')) return undefined;
  return { ServerSideEncryption, SSEKMSKeyId, BucketKeyEnabled };
}

export function cannotFollow(what: string): Problem {
  return new Problem(
    409,
    'protection_not_kept',
    `The object has ${what}, which cannot follow it to another store. Copy the file, and delete the original.`,
  );
}
