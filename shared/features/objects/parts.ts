import { type CompletedPart, ListPartsCommand, type S3Client } from '@aws-sdk/client-s3';
import { MEGABYTE } from '../../util/bytes.ts';
import type { Share } from './shares.ts';

const MAX_PARTS = 10_000;
export interface PartPlan {
  partSize: number;
  partCount: number;
}

/** Parts of the preferred size, or larger ones where S3's 10,000 would not hold the object. */
export function planParts(size: number, preferred: number): PartPlan {
  const partSize = Math.max(preferred, Math.ceil(size / MAX_PARTS / MEGABYTE) * MEGABYTE);
  return { partSize, partCount: Math.max(1, Math.ceil(size / partSize)) };
}

/** The bytes of a part, with both ends included. Parts count from 1. */
export function rangeOfPart(
  size: number,
  { partSize }: PartPlan,
  number: number,
): { start: number; end: number } {
  return { start: (number - 1) * partSize, end: Math.min(size, number * partSize) - 1 };
}

export function partsMissing({ partCount }: PartPlan, stored: CompletedPart[]): number[] {
  const there = new Set(stored.map(({ PartNumber }) => PartNumber));
  return Array.from({ length: partCount }, (_, index) => index + 1).filter((number) => !there.has(number));
}

export async function storedParts(
  client: S3Client,
  upload: { Bucket: string; Key: string; UploadId: string },
): Promise<CompletedPart[]> {
  const parts: CompletedPart[] = [];
  let PartNumberMarker: string | undefined;
  do {
    const page = await client.send(new ListPartsCommand({ ...upload, PartNumberMarker }));
    parts.push(...(page.Parts ?? []).map(({ PartNumber, ETag }) => ({ PartNumber, ETag })));
    // Ceph gives a marker on its last page too, which leads the SDK's paginator round in a circle.
    PartNumberMarker = page.IsTruncated ? page.NextPartNumberMarker : undefined;
  } while (PartNumberMarker);
  return parts;
}

/** For the error of a call about an upload. Ceph lists the parts of one that is gone with NoSuchKey. */
export function isUploadGone(error: unknown): boolean {
  return ['NoSuchUpload', 'NoSuchKey'].includes((error as Error | undefined)?.name ?? '');
}

/** Keeps a write from replacing anything but the object that was seen, or nothing. */
export function onlyOver(
  { store }: Share,
  etag: string | undefined,
): { IfMatch: string } | { IfNoneMatch: '*' } {
  if (etag === undefined) return { IfNoneMatch: '*' };
  // On a write, Ceph takes the quotes for a part of the ETag.
  return { IfMatch: store ? etag : `"${etag}"` };
}
