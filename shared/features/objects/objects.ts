import { createHash } from 'node:crypto';
import type { Readable } from 'node:stream';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  GetObjectTaggingCommand,
  HeadObjectCommand,
  type HeadObjectCommandOutput,
  ListObjectsV2Command,
} from '@aws-sdk/client-s3';
import { statusOf } from '../../aws/clients.ts';
import { MAX_KEY_BYTES } from '../../contract/common.ts';
import type { Services } from '../../core/services.ts';
import type { Place } from '../../model/files/paths.ts';
import type { Facts } from '../../model/files/record.ts';
import { notFound } from '../../util/errors.ts';
import { clientFor } from './clients.ts';
import { requireShare, type Share } from './shares.ts';

export type ObjectFacts = Pick<Facts, 'size' | 'contentType' | 'modifiedAt' | 'etag' | 'objectVersion'>;

export interface BucketObject {
  facts: ObjectFacts;
  metadata: Record<string, string>;
  /** S3's whole answer. */
  head: HeadObjectCommandOutput;
}

export function objectAt(share: Share, path: string): { Bucket: string; Key: string } {
  return { Bucket: share.bucket, Key: `${share.prefix}${path}` };
}

export function fitsKey(share: Share, path: string): boolean {
  return Buffer.byteLength(objectAt(share, path).Key) <= MAX_KEY_BYTES;
}

export function objectFactsOf({
  size,
  contentType,
  modifiedAt,
  etag,
  objectVersion,
}: ObjectFacts): ObjectFacts {
  return { size, contentType, modifiedAt, etag, objectVersion };
}

/** What the bucket holds at a path now, or held under a version's id. */
export async function headObject(
  services: Services,
  share: Share,
  path: string,
  VersionId?: string,
): Promise<BucketObject | undefined> {
  if (!fitsKey(share, path)) return undefined;
  const client = await clientFor(services, share);
  try {
    const head = await client.send(new HeadObjectCommand({ ...objectAt(share, path), VersionId }));
    const facts = {
      size: head.ContentLength ?? 0,
      contentType: head.ContentType ?? null,
      modifiedAt: (head.LastModified ?? new Date(0)).toISOString(),
      etag: head.ETag?.replaceAll('"', ''),
      objectVersion: head.VersionId,
    };
    return { facts, metadata: head.Metadata ?? {}, head };
  } catch (error) {
    // A version that is a delete marker answers 405.
    if (statusOf(error) === 404 || (VersionId && statusOf(error) === 405)) return undefined;
    throw error;
  }
}

export interface OpenObject {
  /** Read it to its end, or destroy it. */
  body: Readable;
  /** Of the body, so of the range if one was asked for. */
  size: number;
  etag: string | undefined;
  contentType: string | null;
}

/**
 * Opens the bytes at a place in any share. It checks no access. `range` includes both its ends. It is a 404
 * if the object is gone, or if `etag` is given and the object has another.
 */
export async function openObject(
  services: Services,
  place: Place,
  {
    etag,
    range,
    versionId,
  }: { etag?: string; range?: { start: number; end: number }; versionId?: string } = {},
): Promise<OpenObject> {
  const share = requireShare(services, await services.config.current(), place.share);
  const client = await clientFor(services, share);
  const command = new GetObjectCommand({
    ...objectAt(share, place.path),
    VersionId: versionId,
    IfMatch: etag && `"${etag}"`,
    Range: range && `bytes=${range.start}-${range.end}`,
  });
  try {
    const { Body, ContentLength = 0, ETag, ContentType = null } = await client.send(command);
    return {
      body: Body as Readable,
      size: ContentLength,
      etag: ETag?.replaceAll('"', ''),
      contentType: ContentType,
    };
  } catch (error) {
    if (statusOf(error) === 404 || statusOf(error) === 412) throw notFound('such content any more');
    throw error;
  }
}

/** The SHA-256 of an object's bytes. */
export async function digestOf(
  services: Services,
  place: Place,
  which: { etag?: string; versionId?: string },
): Promise<string> {
  const digest = createHash('sha256');
  for await (const chunk of (await openObject(services, place, which)).body) digest.update(chunk);
  return digest.digest('hex');
}

/** An object that is gone has no tags, and neither has one in a store that does not know tags. */
export async function readTags(
  services: Services,
  share: Share,
  path: string,
  VersionId?: string,
): Promise<Map<string, string>> {
  const client = await clientFor(services, share);
  try {
    const { TagSet = [] } = await client.send(
      new GetObjectTaggingCommand({ ...objectAt(share, path), VersionId }),
    );
    return new Map(TagSet.map(({ Key = '', Value = '' }) => [Key, Value]));
  } catch (error) {
    const absent = share.store ? [400, 403, 404, 405, 501] : [404, 405];
    if (absent.includes(statusOf(error) ?? 0)) return new Map();
    throw error;
  }
}

/** Deletes an object unless it has changed. Answers whether the path is free of it now. */
export async function deleteUnchanged(
  services: Services,
  share: Share,
  path: string,
  expected: ObjectFacts,
): Promise<boolean> {
  // The ETag alone would not tell a new upload of the same bytes, and not every store honours the condition.
  return deleteIfSame(services, share, path, expected, await headObject(services, share, path));
}

/** The same, for a caller who has just seen what is at the path. */
export async function deleteIfSame(
  services: Services,
  share: Share,
  path: string,
  expected: ObjectFacts,
  current: BucketObject | undefined,
): Promise<boolean> {
  if (!current) return true;
  if (!sameObject(current.facts, expected)) return false;
  const client = await clientFor(services, share);
  try {
    await client.send(new DeleteObjectCommand({ ...objectAt(share, path), IfMatch: `"${expected.etag}"` }));
    return true;
  } catch (error) {
    if (statusOf(error) === 404) return true;
    if (statusOf(error) === 412) return false;
    throw error;
  }
}

/** Whether the bucket holds the folder's marker, or anything below it. */
export async function holdsAnything(services: Services, share: Share, folder: string): Promise<boolean> {
  if (!fitsKey(share, folder)) return false;
  const client = await clientFor(services, share);
  const { Bucket, Key: Prefix } = objectAt(share, folder);
  let ContinuationToken: string | undefined;
  // Behind many delete markers, S3 may answer an empty page that is not the last.
  do {
    const page = await client.send(
      new ListObjectsV2Command({ Bucket, Prefix, MaxKeys: 1, EncodingType: 'url', ContinuationToken }),
    );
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
