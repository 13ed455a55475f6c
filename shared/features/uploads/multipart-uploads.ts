import {
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { statusOf } from '../../aws/clients.ts';
import { type StateKey, singleItem } from '../../aws/keys.ts';
import { ABORT_UPLOADS_AFTER_DAYS } from '../../aws/topology/resources.ts';
import type { MultipartUpload, PartTicket, UploadRequest } from '../../contract/files.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { type Place, placeOf } from '../../model/files/paths.ts';
import type { FileState } from '../../model/files/record.ts';
import { MEGABYTE } from '../../util/bytes.ts';
import { invalidField, notFound, Problem } from '../../util/errors.ts';
import { listSome, quote } from '../../util/text.ts';
import { DAY } from '../../util/time.ts';
import { lookUpFile } from '../ingest/look-up.ts';
import { UPLOAD_METADATA } from '../ingest/records/upload-claims.ts';
import { clientFor } from '../objects/clients.ts';
import { headObject, objectAt } from '../objects/objects.ts';
import {
  isUploadGone,
  onlyOver,
  type PartPlan,
  partsMissing,
  planParts,
  rangeOfPart,
  storedParts,
} from '../objects/parts.ts';
import { requireWritableShare, type Share } from '../objects/shares.ts';
import { abortParts } from '../transfers/one-file/copy-object.ts';
import { approveUpload, URL_SECONDS, uploaderOf } from './uploads.ts';

interface Multipart extends Place, PartPlan {
  user: string | null;
  size: number;
  uploadId: string;
  replaces: string | undefined;
}

const PART_BYTES = 8 * MEGABYTE;

function multipartKey(id: string): StateKey<Multipart> {
  return singleItem('multipart', id);
}

export async function beginMultipart(
  services: Services,
  viewer: Viewer,
  request: UploadRequest,
): Promise<MultipartUpload> {
  const uploader = uploaderOf(viewer);
  const { share, replaces, input } = await approveUpload(services, viewer, uploader, request);
  const client = await clientFor(services, share);
  const { UploadId: uploadId = '' } = await client.send(new CreateMultipartUploadCommand(input));
  const plan = planParts(request.size, PART_BYTES);
  await services.state.put(
    multipartKey(uploader.id),
    { ...placeOf(request), ...plan, user: viewer.user, size: request.size, uploadId, replaces },
    { expiresAt: Date.now() + ABORT_UPLOADS_AFTER_DAYS * DAY },
  );
  return { id: uploader.id, ...plan };
}

async function requireMultipart(services: Services, viewer: Viewer, id: string): Promise<[Multipart, Share]> {
  const upload = (await services.state.get(multipartKey(id)))?.value;
  if (!upload || upload.user !== viewer.user) throw notFound('such upload');
  viewer.requireAt('write', upload);
  return [upload, requireWritableShare(services, viewer.config, upload.share)];
}

/** Each URL takes its part at exactly its length, so the whole has the size that was approved. */
export async function signParts(
  services: Services,
  viewer: Viewer,
  id: string,
  { numbers, md5s }: { numbers: number[]; md5s?: string[] },
): Promise<PartTicket[]> {
  const [upload, share] = await requireMultipart(services, viewer, id);
  if (numbers.some((number) => number > upload.partCount)) {
    throw invalidField('numbers', 'out_of_range', `This upload has the parts 1 to ${upload.partCount}.`);
  }
  if (md5s && md5s.length !== numbers.length)
    throw invalidField('md5s', 'invalid_value', 'Give one for each of the numbers, in their order.');
  const client = await clientFor(services, share);
  const target = { ...objectAt(share, upload.path), UploadId: upload.uploadId };
  const options = { expiresIn: URL_SECONDS, signableHeaders: new Set(['content-length', 'content-md5']) };
  const sign = async (number: number, index: number): Promise<PartTicket> => {
    const { start, end } = rangeOfPart(upload.size, upload, number);
    const size = end - start + 1;
    const command = new UploadPartCommand({
      ...target,
      PartNumber: number,
      ContentLength: size,
      ContentMD5: md5s?.[index],
    });
    return { number, offset: start, size, url: await getSignedUrl(client, command, options) };
  };
  return Promise.all(numbers.map(sign));
}

export async function completeMultipart(services: Services, viewer: Viewer, id: string): Promise<FileState> {
  const [upload, share] = await requireMultipart(services, viewer, id);
  const client = await clientFor(services, share);
  const target = { ...objectAt(share, upload.path), UploadId: upload.uploadId };
  try {
    const Parts = await storedParts(client, target);
    const missing = partsMissing(upload, Parts).map(String);
    if (missing.length > 0)
      throw new Problem(409, 'parts_missing', `These parts have not arrived: ${listSome(missing)}.`);
    await client.send(
      new CompleteMultipartUploadCommand({
        ...target,
        MultipartUpload: { Parts },
        ...onlyOver(share, upload.replaces),
      }),
    );
  } catch (error) {
    if (![404, 409, 412].includes(statusOf(error) ?? 0)) throw error;
    const isComplete = (await headObject(services, share, upload.path))?.metadata[UPLOAD_METADATA] === id;
    if (!isComplete && isUploadGone(error)) throw notFound('such upload');
    if (!isComplete)
      throw new Problem(
        409,
        'destination_changed',
        `${quote(upload.path)} has changed since the upload began.`,
      );
  }
  return lookUpFile(services, viewer, placeOf(upload));
}

export async function abortMultipart(services: Services, viewer: Viewer, id: string): Promise<void> {
  const [upload, share] = await requireMultipart(services, viewer, id);
  await abortParts(services, share, upload.path, upload.uploadId);
  await services.state.delete(multipartKey(id));
}
