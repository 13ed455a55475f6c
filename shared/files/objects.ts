import { HeadObjectCommand, ListObjectsV2Command } from '@aws-sdk/client-s3';
import { statusOf } from '../aws/clients.ts';
import { MAX_KEY_BYTES } from '../contract/common.ts';
import type { Services } from '../services.ts';
import type { Facts } from './record.ts';
import type { Share } from './shares.ts';

export type ObjectFacts = Pick<Facts, 'size' | 'contentType' | 'modifiedAt' | 'etag' | 'objectVersion'>;

export interface BucketObject {
  facts: ObjectFacts;
  metadata: Record<string, string>;
}

export function objectAt(share: Share, path: string): { Bucket: string; Key: string } {
  return { Bucket: share.bucket, Key: `${share.prefix}${path}` };
}

export function fitsKey(share: Share, path: string): boolean {
  return Buffer.byteLength(objectAt(share, path).Key) <= MAX_KEY_BYTES;
}

/** What the bucket holds at a path now. */
export async function headObject(
  services: Services,
  share: Share,
  path: string,
): Promise<BucketObject | undefined> {
  if (!fitsKey(share, path)) return undefined;
  try {
    const head = await services.clients.s3().send(new HeadObjectCommand(objectAt(share, path)));
    const facts = {
      size: head.ContentLength ?? 0,
      contentType: head.ContentType ?? null,
      modifiedAt: (head.LastModified ?? new Date(0)).toISOString(),
      etag: head.ETag?.replaceAll('"', ''),
      objectVersion: head.VersionId,
    };
    return { facts, metadata: head.Metadata ?? {} };
  } catch (error) {
    if (statusOf(error) === 404) return undefined;
    throw error;
  }
}

/** Whether the bucket holds the folder's marker, or anything below it. */
export async function holdsAnything(services: Services, share: Share, folder: string): Promise<boolean> {
  if (!fitsKey(share, folder)) return false;
  const { Bucket, Key: Prefix } = objectAt(share, folder);
  let ContinuationToken: string | undefined;
  // Behind many delete markers, S3 may answer an empty page that is not the last.
  do {
    const page = await services.clients
      .s3()
      .send(new ListObjectsV2Command({ Bucket, Prefix, MaxKeys: 1, EncodingType: 'url', ContinuationToken }));
    if (page.Contents?.length) return true;
    ContinuationToken = page.NextContinuationToken;
  } while (ContinuationToken);
  return false;
}

export function sameObject(left: ObjectFacts | undefined, right: ObjectFacts | undefined): boolean {
  if (!left || !right) return left === right;
  return (
    left.etag === right.etag &&
    left.objectVersion === right.objectVersion &&
    left.size === right.size &&
    left.modifiedAt === right.modifiedAt &&
    left.contentType === right.contentType
  );
}
