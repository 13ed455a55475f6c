import { hash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CopyObjectCommand,
  CreateMultipartUploadCommand,
  type CreateMultipartUploadCommandInput,
  PutObjectCommand,
  UploadPartCommand,
  UploadPartCopyCommand,
} from '@aws-sdk/client-s3';
import type { Services } from '../../../core/services.ts';
import { MEGABYTE } from '../../../util/bytes.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { clientFor } from '../../objects/clients.ts';
import { type BucketObject, objectAt, openObject, readTags } from '../../objects/objects.ts';
import {
  isUploadGone,
  onlyOver,
  type PartPlan,
  partsMissing,
  planParts,
  rangeOfPart,
  storedParts,
} from '../../objects/parts.ts';
import type { Share } from '../../objects/shares.ts';
import type { Protection } from './protection.ts';

export interface Copy {
  from: { share: Share; path: string; object: BucketObject; versionId: string | undefined };
  to: { share: Share; path: string; replaces: string | undefined };
  protection: Protection;
}

/** Overrides the size of a part. */
const PART_VARIABLE = 'FIELDSTONE_COPY_PART_BYTES';

/** Within one store the bytes never leave it. Between two, each part passes through memory. */
export function isServerSide({ from, to }: Pick<Copy, 'from' | 'to'>): boolean {
  const [source, target] = [from.share.store, to.share.store];
  return source?.endpoint === target?.endpoint && source?.accessKeyId === target?.accessKeyId;
}

/** Ceph's gateway can crash when it copies a part of an object whose key needs escaping. */
function copiesParts(copy: Copy): boolean {
  const { share, path } = copy.from;
  return isServerSide(copy) && (!share.store || /^[\w./-]+$/.test(objectAt(share, path).Key));
}

/** One call could copy 5 GB, but not within a request's time, and it could not be resumed. */
export function partsOf(services: Services, copy: Copy): PartPlan {
  const { size } = copy.from.object.facts;
  const plan = (megabytes: number): PartPlan =>
    planParts(size, services.environment.number(PART_VARIABLE) || megabytes * MEGABYTE);
  const inStore = plan(256);
  return (inStore.partCount === 1 ? isServerSide(copy) : copiesParts(copy)) ? inStore : plan(8);
}

function sourceOf({ from }: Copy): { CopySource: string; CopySourceIfMatch: string } {
  const { Bucket, Key } = objectAt(from.share, from.path);
  const version = from.versionId ? `?versionId=${encodeURIComponent(from.versionId)}` : '';
  const CopySource = `${Bucket}/${Key.split('/').map(encodeURIComponent).join('/')}${version}`;
  return { CopySource, CopySourceIfMatch: `"${from.object.facts.etag}"` };
}

/** What only CopyObject takes along by itself. */
async function descriptionOf(
  services: Services,
  copy: Copy,
): Promise<Partial<Pick<CreateMultipartUploadCommandInput, Described>>> {
  const { share, path, object, versionId } = copy.from;
  const { ContentType, ContentDisposition, ContentEncoding, ContentLanguage, CacheControl, Metadata } =
    object.head;
  const tags = [...(await readTags(services, share, path, versionId))].map((pair) =>
    pair.map(encodeURIComponent).join('='),
  );
  return {
    ...{ ContentType, ContentDisposition, ContentEncoding, ContentLanguage, CacheControl, Metadata },
    Tagging: tags.join('&') || undefined,
    StorageClass: isServerSide(copy) ? object.head.StorageClass : undefined,
  };
}

type Described =
  | `Content${'Type' | 'Disposition' | 'Encoding' | 'Language'}`
  | 'CacheControl'
  | 'Metadata'
  | 'Tagging'
  | 'StorageClass';

async function download(
  services: Services,
  { from }: Copy,
  range?: { start: number; end: number },
): Promise<{ Body: Buffer }> {
  const place = { share: from.share.key, path: from.path };
  const { body } = await openObject(services, place, {
    etag: from.object.facts.etag,
    range,
    versionId: from.versionId,
  });
  return { Body: await buffer(body) };
}

/** Answers the copy's ETag. */
export async function copyWhole(services: Services, copy: Copy): Promise<string | undefined> {
  const client = await clientFor(services, copy.to.share);
  const target = {
    ...objectAt(copy.to.share, copy.to.path),
    ...onlyOver(copy.to.share, copy.to.replaces),
    ...copy.protection,
  };
  if (isServerSide(copy)) {
    const { StorageClass } = copy.from.object.head;
    const answer = await client.send(new CopyObjectCommand({ ...target, ...sourceOf(copy), StorageClass }));
    return answer.CopyObjectResult?.ETag;
  }
  const [description, content] = await Promise.all([descriptionOf(services, copy), download(services, copy)]);
  return (await client.send(new PutObjectCommand({ ...target, ...description, ...content }))).ETag;
}

export async function beginParts(services: Services, copy: Copy): Promise<string> {
  const client = await clientFor(services, copy.to.share);
  const input = {
    ...objectAt(copy.to.share, copy.to.path),
    ...(await descriptionOf(services, copy)),
    ...copy.protection,
  };
  return (await client.send(new CreateMultipartUploadCommand(input))).UploadId ?? '';
}

/** The ETag of an object that is joined from these parts. */
function etagOf(parts: CompletedPart[]): string {
  const digests = parts.map(({ ETag = '' }) => Buffer.from(ETag.replaceAll('"', ''), 'hex'));
  return `${hash('md5', Buffer.concat(digests))}-${parts.length}`;
}

/** Copies the parts that the upload lacks. Answers the copy's ETag, or nothing if the time ran out first. */
export async function copyParts(
  services: Services,
  copy: Copy,
  UploadId: string,
  deadline: number,
): Promise<string | undefined> {
  const client = await clientFor(services, copy.to.share);
  const upload = { ...objectAt(copy.to.share, copy.to.path), UploadId };
  const plan = partsOf(services, copy);
  const copyPart = async (PartNumber: number, index: number): Promise<void> => {
    if (index > 0 && Date.now() > deadline) return;
    const range = rangeOfPart(copy.from.object.facts.size, plan, PartNumber);
    if (copiesParts(copy)) {
      const CopySourceRange = `bytes=${range.start}-${range.end}`;
      await client.send(
        new UploadPartCopyCommand({ ...upload, PartNumber, ...sourceOf(copy), CopySourceRange }),
      );
    } else {
      await client.send(
        new UploadPartCommand({ ...upload, PartNumber, ...(await download(services, copy, range)) }),
      );
    }
  };
  await mapConcurrently(
    partsMissing(plan, await storedParts(client, upload)),
    copiesParts(copy) ? 16 : 2,
    copyPart,
  );

  const Parts = await storedParts(client, upload);
  if (Parts.length < plan.partCount) return undefined;
  const input = { ...upload, MultipartUpload: { Parts }, ...onlyOver(copy.to.share, copy.to.replaces) };
  // Ceph's answer has an empty ETag.
  return (await client.send(new CompleteMultipartUploadCommand(input))).ETag || etagOf(Parts);
}

export async function abortParts(
  services: Services,
  share: Share,
  path: string,
  UploadId: string,
): Promise<void> {
  const client = await clientFor(services, share);
  try {
    await client.send(new AbortMultipartUploadCommand({ ...objectAt(share, path), UploadId }));
  } catch (error) {
    if (!isUploadGone(error)) throw error;
  }
}
