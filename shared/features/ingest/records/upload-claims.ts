import { type StateKey, singleItem } from '../../../aws/keys.ts';
import type { Approval } from '../../../core/files/approve.ts';
import { wasApplied } from '../../../core/files/receipts.ts';
import type { Services } from '../../../core/services.ts';
import { SYSTEM } from '../../../model/files/caller.ts';
import { type Place, samePlace } from '../../../model/files/paths.ts';
import type { Author } from '../../../model/files/record.ts';
import { DAY } from '../../../util/time.ts';
import type { BucketObject } from '../../objects/objects.ts';
import type { Occupant } from './pointers.ts';

/** What was approved before an object was put. The object names it in its metadata. */
export interface Upload extends Place, Approval {
  author: Pick<Author, 'source' | 'by' | 'user' | 'causes'>;
  attributes?: Record<string, string>;
  /** The file that took the values. */
  file?: string;
}

export const UPLOAD_METADATA = 'fieldstone-upload';

/** Longer than a multipart upload may take and its event can then wait in a dead-letter queue. */
const KEPT_MS = 30 * DAY;

function uploadKey(id: string): StateKey<Upload> {
  return singleItem('upload', id);
}

export async function readUpload(services: Services, id: string): Promise<Upload | undefined> {
  return (await services.state.get(uploadKey(id)))?.value;
}

export async function storeUpload(services: Services, id: string, upload: Upload): Promise<void> {
  await services.state.putIf(uploadKey(id), upload, undefined, { expiresAt: Date.now() + KEPT_MS });
}

export interface PendingUpload {
  upload: Upload;
  author: Author;
  /** Gives the values to this file. Answers false if another reconciler has just written the claim. */
  claimFor(file: string): Promise<boolean>;
}

/** The upload that made an object, unless its values went to a file already or were meant for another path. */
export async function pendingUpload(
  services: Services,
  { place, record, reserved }: Occupant,
  object: BucketObject,
): Promise<PendingUpload | undefined> {
  const id = object.metadata[UPLOAD_METADATA];
  if (id === undefined || !/^[0-9a-f]{24}$/.test(id)) return undefined;
  const operation = { id, durable: true };
  if (record && (await wasApplied(services, record, operation))) return undefined;

  const stored = await services.state.get(uploadKey(id));
  const upload = stored?.value;
  if (!upload || !samePlace(upload, place)) return undefined;
  if (upload.file !== undefined && upload.file !== (record?.id ?? reserved)) return undefined;
  const claimFor = async (file: string): Promise<boolean> => {
    if (upload.file === file) return true;
    const options = { expiresAt: Date.now() + KEPT_MS };
    return (await services.state.putIf(stored.key, { ...upload, file }, stored, options)) !== undefined;
  };
  return { upload, author: { ...upload.author, caller: SYSTEM, operation }, claimFor };
}
