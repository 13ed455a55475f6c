import { PutObjectCommand } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { SYSTEM, type Viewer } from '../access/viewer.ts';
import { type StateKey, singleItem } from '../aws/keys.ts';
import type { UploadRequest, UploadTicket } from '../contract/files.ts';
import { invalidField } from '../errors.ts';
import { sameValue, type Value } from '../schema/value.ts';
import type { Services } from '../services.ts';
import { own } from '../util/collections.ts';
import { randomId } from '../util/ids.ts';
import { DAY } from '../util/time.ts';
import { type BucketObject, fitsKey, headObject, objectAt } from './objects.ts';
import type { Place } from './paths.ts';
import { decide, type Plan } from './plan.ts';
import { occupantOf } from './pointers.ts';
import { wasApplied } from './receipts.ts';
import {
  type Author,
  authorOf,
  blankFile,
  type FileRecord,
  type FileState,
  newOperation,
  stateOf,
} from './record.ts';
import { requireShare } from './shares.ts';

type Accepted = NonNullable<Plan['accepted']>;

/** What was approved when a URL was signed. The object names it in its metadata. */
interface Upload extends Place {
  user: string | null;
  values: Accepted;
  /** What those fields held at signing. The approval was for changing exactly that. */
  replaces: Record<string, Value | null>;
  /** The file that took the values. */
  file?: string;
}

const METADATA_NAME = 'fieldstone-upload';
const URL_SECONDS = 15 * 60;

/** As long as the object's event can wait in a dead-letter queue. */
const KEPT_MS = 15 * DAY;

function uploadKey(id: string): StateKey<Upload> {
  return singleItem('upload', id);
}

export async function signUpload(
  services: Services,
  viewer: Viewer,
  request: UploadRequest,
): Promise<UploadTicket> {
  const { path, size, contentType = 'application/octet-stream' } = request;
  const place = { share: request.share, path };
  viewer.requireAt('write', place);
  const share = requireShare(services, viewer.config, request.share);
  if (!fitsKey(share, path))
    throw invalidField('path', 'too_long', "With the share's prefix it is over 1,024 bytes.");

  const id = randomId();
  const [{ record }, object] = await Promise.all([
    occupantOf(services, place),
    headObject(services, share, path),
  ]);
  const before = record ? stateOf(record) : blankFile(id, place);
  const approved = await approveValues(services, viewer, before, {
    facts: { size, contentType },
    changes: { set: request.fields },
  });
  await services.state.put(
    uploadKey(id),
    { ...place, user: viewer.user, ...approved },
    { expiresAt: Date.now() + KEPT_MS },
  );

  // The condition keeps a URL that is used late, or twice, from replacing what its holder never saw.
  const ifMatch = object && `"${object.facts.etag}"`;
  const headers = {
    'content-type': contentType,
    ...(ifMatch ? { 'if-match': ifMatch } : { 'if-none-match': '*' }),
  };
  const command = new PutObjectCommand({
    ...objectAt(share, path),
    ContentLength: size,
    ContentType: contentType,
    Metadata: { [METADATA_NAME]: id },
    ...(ifMatch ? { IfMatch: ifMatch } : { IfNoneMatch: '*' }),
  });
  const signableHeaders = new Set(['content-length', ...Object.keys(headers)]);
  const url = await getSignedUrl(services.clients.s3(), command, { expiresIn: URL_SECONDS, signableHeaders });
  return { url, method: 'PUT', headers };
}

async function approveValues(
  services: Services,
  viewer: Viewer,
  before: FileState,
  plan: Plan,
): Promise<Pick<Upload, 'values' | 'replaces'>> {
  const author = authorOf(viewer.caller, newOperation(), 'upload');
  const { file, change, images } = await decide(services, viewer, author, before, plan);
  for (const image of images.values()) await services.blobs.put(image);
  const values: Accepted = {};
  for (const key of Object.keys(change?.previous ?? {})) {
    const [value, origin] = [own(file.fields, key), own(file.origins, key)];
    if (origin?.source !== 'default') values[key] = value !== undefined && origin ? { value, origin } : null;
  }
  return { values, replaces: change?.previous ?? {} };
}

export interface ClaimedUpload {
  author: Author;
  valuesFor(file: FileState): Accepted;
}

/** The upload that made an object, unless its values went to a file already or were meant for another path. */
export async function claimUpload(
  services: Services,
  target: Place & { id: string },
  record: FileRecord | undefined,
  object: BucketObject,
): Promise<ClaimedUpload | undefined> {
  const id = object.metadata[METADATA_NAME];
  if (id === undefined || !/^[0-9a-f]{24}$/.test(id)) return undefined;
  const operation = { id, durable: true };
  if (record && (await wasApplied(services, record, operation))) return undefined;

  const isUnclaimed = (upload: Upload | undefined): upload is Upload =>
    upload?.share === target.share && upload.path === target.path && upload.file === undefined;
  const upload = await services.state.update(
    uploadKey(id),
    (current) => (isUnclaimed(current) ? { ...current, file: target.id } : undefined),
    { expiresAt: Date.now() + KEPT_MS },
  );
  if (upload?.file !== target.id) return undefined;

  const untouched = (file: FileState, key: string): boolean =>
    own(file.fields, key) === undefined || sameValue(own(file.fields, key), own(upload.replaces, key));
  return {
    author: { caller: SYSTEM, source: 'upload', by: upload.user, user: upload.user, causes: [], operation },
    valuesFor: (file) =>
      Object.fromEntries(Object.entries(upload.values).filter(([key]) => untouched(file, key))),
  };
}
