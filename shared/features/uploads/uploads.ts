import { PutObjectCommand } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import type { UploadRequest, UploadTicket } from '../../contract/files.ts';
import { approve } from '../../core/files/approve.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { placeOf } from '../../model/files/paths.ts';
import { type Author, authorOf, blankFile, newOperation, stateOf } from '../../model/files/record.ts';
import { randomId } from '../../util/ids.ts';
import { occupantOf } from '../ingest/records/pointers.ts';
import { storeUpload, UPLOAD_METADATA } from '../ingest/records/upload-claims.ts';
import { clientFor } from '../objects/clients.ts';
import { headObject, objectAt } from '../objects/objects.ts';
import { onlyOver } from '../objects/parts.ts';
import type { Share } from '../objects/shares.ts';
import { requireDestination } from '../transfers/destinations.ts';
import { destinationExists } from '../transfers/one-file/verified-copy.ts';

export const URL_SECONDS = 15 * 60;

export interface ApprovedUpload {
  share: Share;
  /** The ETag of the object that it may replace. */
  replaces: string | undefined;
  /** What every request that begins the object has in common. */
  input: { Bucket: string; Key: string; ContentType: string; Metadata: Record<string, string> };
}

/** Checks an upload, and stores its values under an id for the object to carry. */
export async function approveUpload(
  services: Services,
  viewer: Viewer,
  { id, author }: { id: string; author: Author },
  request: UploadRequest & { attributes?: Record<string, string> },
): Promise<ApprovedUpload> {
  const { path, size, contentType = 'application/octet-stream', attributes, overwrite = true } = request;
  const place = placeOf(request);
  const share = requireDestination(services, viewer, place, 'file');
  const [{ record }, object] = await Promise.all([
    occupantOf(services, place),
    headObject(services, share, path),
  ]);
  if (object && !overwrite) throw destinationExists(place);

  const approval = await approve(services, viewer, author, record ? stateOf(record) : blankFile(id, place), {
    event: 'file.uploaded',
    details: { replaced: record !== undefined },
    // The time makes it a change even where size and type stay as they are.
    facts: { size, contentType, modifiedAt: new Date().toISOString() },
    changes: { set: request.fields },
    attributes: attributes && { set: attributes },
  });
  const { source, by, user, causes } = author;
  await storeUpload(services, id, {
    ...place,
    ...approval,
    attributes,
    author: { source, by, user, causes },
  });
  const input = { ...objectAt(share, path), ContentType: contentType, Metadata: { [UPLOAD_METADATA]: id } };
  return { share, replaces: object?.facts.etag, input };
}

export function uploaderOf(viewer: Viewer): { id: string; author: Author } {
  return { id: randomId(), author: authorOf(viewer.caller, newOperation(), 'upload') };
}

export async function signUpload(
  services: Services,
  viewer: Viewer,
  { md5, ...request }: UploadRequest & { md5?: string },
): Promise<UploadTicket> {
  const { share, replaces, input } = await approveUpload(services, viewer, uploaderOf(viewer), request);
  // The condition keeps a URL that is used late, or twice, from replacing what its holder never saw.
  const condition = onlyOver(share, replaces);
  const headers = {
    'content-type': input.ContentType,
    ...('IfMatch' in condition ? { 'if-match': condition.IfMatch } : { 'if-none-match': '*' }),
    ...(md5 && { 'content-md5': md5 }),
  };
  const command = new PutObjectCommand({
    ...input,
    ContentLength: request.size,
    ContentMD5: md5,
    ...condition,
  });
  const signableHeaders = new Set(['content-length', ...Object.keys(headers)]);
  const url = await getSignedUrl(await clientFor(services, share), command, {
    expiresIn: URL_SECONDS,
    signableHeaders,
  });
  return { url, method: 'PUT', headers };
}
