import {
  DeleteObjectCommand,
  GetBucketVersioningCommand,
  ListObjectVersionsCommand,
  type ListObjectVersionsCommandOutput,
  type S3Client,
} from '@aws-sdk/client-s3';
import { statusOf } from '../../aws/clients.ts';
import type { Services } from '../../core/services.ts';
import type { StoredObject } from '../../model/files/record.ts';
import { clientFor } from './clients.ts';
import { objectAt } from './objects.ts';
import type { Share } from './shares.ts';

export interface ListedVersion extends StoredObject {
  isLatest: boolean;
}

/** What a key has held. */
export interface KeyHistory {
  /** Newest first. */
  versions: ListedVersion[];
  /** The times of its delete markers, newest first. */
  deletes: string[];
  /** One of them was made while versioning was suspended. */
  hasNullMarker: boolean;
}

const MOST_VERSIONS = 5000;

/** What a store answers that has no versions, or will not show them. */
const UNAVAILABLE = [400, 403, 405, 501];

interface Position {
  KeyMarker?: string;
  VersionIdMarker?: string;
}

/** Keys that only begin with this one come after it, and are left out. */
async function readPage(
  client: S3Client,
  share: Share,
  path: string,
  input: Position & { MaxKeys: number },
): Promise<KeyHistory & { next: Position | undefined }> {
  const { Bucket, Key } = objectAt(share, path);
  const page: ListObjectVersionsCommandOutput = await client.send(
    new ListObjectVersionsCommand({ Bucket, Prefix: Key, EncodingType: 'url', ...input }),
  );
  const isOwn = (key = ''): boolean =>
    (page.EncodingType ? decodeURIComponent(key.replaceAll('+', ' ')) : key) === Key;
  const timeOf = ({ LastModified = new Date(0) }: { LastModified?: Date }): string =>
    LastModified.toISOString();

  const versions = (page.Versions ?? [])
    .filter((version) => isOwn(version.Key))
    .map((version) => ({
      share: share.key,
      path,
      size: version.Size ?? 0,
      modifiedAt: timeOf(version),
      etag: version.ETag?.replaceAll('"', ''),
      objectVersion: version.VersionId ?? 'null',
      isLatest: version.IsLatest === true,
    }));
  const markers = (page.DeleteMarkers ?? []).filter((marker) => isOwn(marker.Key));
  const hasNullMarker = markers.some(({ VersionId = 'null' }) => VersionId === 'null');
  const goesOn = page.IsTruncated && isOwn(page.NextKeyMarker);
  const next = goesOn ? { KeyMarker: Key, VersionIdMarker: page.NextVersionIdMarker } : undefined;
  return { versions, deletes: markers.map(timeOf), hasNullMarker, next };
}

async function unlessUnavailable<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (UNAVAILABLE.includes(statusOf(error) ?? 0)) return undefined;
    throw error;
  }
}

/** A key's newest versions and delete markers, or nothing if the store does not show them. */
export async function readKeyHistory(
  services: Services,
  share: Share,
  path: string,
  most = MOST_VERSIONS,
): Promise<KeyHistory | undefined> {
  const client = await clientFor(services, share);
  const history: KeyHistory = { versions: [], deletes: [], hasNullMarker: false };
  let position: Position | undefined = {};
  while (position && history.versions.length + history.deletes.length < most) {
    const input: Position & { MaxKeys: number } = { ...position, MaxKeys: Math.min(most, 1000) };
    const page = await unlessUnavailable(readPage(client, share, path, input));
    if (!page) return undefined;
    history.versions.push(...page.versions);
    history.deletes.push(...page.deletes);
    history.hasNullMarker ||= page.hasNullMarker;
    position = page.next;
  }
  return history;
}

/**
 * When the key was deleted between a version and the next older one, if it was. The SDK lists versions and
 * markers apart, and their times are whole seconds. Where those leave it open, this asks what follows the version.
 */
export async function deletedBefore(
  services: Services,
  share: Share,
  { versions, deletes }: KeyHistory,
  index: number,
): Promise<string | undefined> {
  const [newer, older] = [versions[index], versions[index + 1]];
  if (!newer || deletes.length === 0) return undefined;
  // An upload in parts has the time of its beginning, which may be before the delete that it followed.
  const mayBeEarly = newer.etag?.includes('-');
  const isPossible = (at: string): boolean =>
    at >= (older?.modifiedAt ?? '') && (mayBeEarly || at <= newer.modifiedAt);
  if (!deletes.some(isPossible)) return undefined;

  const client = await clientFor(services, share);
  const after = { KeyMarker: objectAt(share, newer.path).Key, VersionIdMarker: newer.objectVersion };
  const page = await unlessUnavailable(readPage(client, share, newer.path, { ...after, MaxKeys: 1 }));
  return page ? page.deletes[0] : deletes.find(isPossible);
}

/** Removes a version for good. Removing the latest would bring back the one before it, so that one stays. */
export async function deleteVersion(services: Services, share: Share, version: ListedVersion): Promise<void> {
  if (version.isLatest) return;
  const client = await clientFor(services, share);
  await client.send(
    new DeleteObjectCommand({ ...objectAt(share, version.path), VersionId: version.objectVersion }),
  );
}

/** Whether the bucket keeps what is deleted or replaced. It is `null` if the store does not say. */
export async function isVersioned(services: Services, share: Share): Promise<boolean | null> {
  const client = await clientFor(services, share);
  const answer = await unlessUnavailable(
    client.send(new GetBucketVersioningCommand({ Bucket: share.bucket })),
  );
  return answer ? answer.Status === 'Enabled' : null;
}
