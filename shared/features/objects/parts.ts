import { type CompletedPart, paginateListParts, type S3Client } from '@aws-sdk/client-s3';
import { MEGABYTE } from '../../util/bytes.ts';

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
  for await (const { Parts = [] } of paginateListParts({ client }, { ...upload })) {
    parts.push(...Parts.map(({ PartNumber, ETag }) => ({ PartNumber, ETag })));
  }
  return parts;
}

export function isUploadGone(error: unknown): boolean {
  return (error as Error | undefined)?.name === 'NoSuchUpload';
}

/** Keeps a write from replacing anything but the object that was seen, or nothing. */
export function onlyOver(etag: string | undefined): { IfMatch: string } | { IfNoneMatch: '*' } {
  return etag === undefined ? { IfNoneMatch: '*' } : { IfMatch: `"${etag}"` };
}
