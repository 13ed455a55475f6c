import { PutObjectCommand } from '@aws-sdk/client-s3';
import { statusOf } from '../../aws/clients.ts';
import type { Services } from '../../core/services.ts';
import { viewerOf } from '../../model/access/viewer.ts';
import type { Place } from '../../model/files/paths.ts';
import { type Author, type FileState, stateOf } from '../../model/files/record.ts';
import { notFound } from '../../util/errors.ts';
import { derivedId } from '../../util/ids.ts';
import { reconcile } from '../ingest/reconcile/reconcile.ts';
import { readUpload, UPLOAD_METADATA } from '../ingest/records/upload-claims.ts';
import { clientFor } from '../objects/clients.ts';
import { headObject } from '../objects/objects.ts';
import { onlyOver } from '../objects/parts.ts';
import { requireShare } from '../objects/shares.ts';
import { destinationExists } from '../transfers/one-file/verified-copy.ts';
import { approveUpload } from './uploads.ts';

export interface NewFile extends Place {
  body: Uint8Array | string;
  contentType?: string;
  fields?: Record<string, unknown>;
  attributes?: Record<string, string>;
  /** Without it, an occupied path is a 409 with the code `destination_exists`. */
  overwrite?: boolean;
}

/** Puts an object and takes it in as the author's upload. It takes effect once for one path and operation. */
export async function putFile(services: Services, author: Author, file: NewFile): Promise<FileState> {
  const { body, overwrite = false, ...request } = file;
  const id = derivedId('put', author.operation.id, file.share, file.path);
  const viewer = viewerOf(await services.config.current(), author.caller);
  const share = requireShare(services, viewer.config, file.share);
  const isPut = async (): Promise<boolean> =>
    (await headObject(services, share, file.path))?.metadata[UPLOAD_METADATA] === id;

  const earlier = await readUpload(services, id);
  const taken = earlier?.file === undefined ? undefined : await services.files.get(earlier.file);
  if (taken && !(await isPut())) return stateOf(taken);

  if (!earlier || !(await isPut())) {
    const size = Buffer.byteLength(body);
    const { input, replaces } = await approveUpload(
      services,
      viewer,
      { id, author },
      { ...request, size, overwrite },
    );
    const client = await clientFor(services, share);
    try {
      await client.send(
        new PutObjectCommand({ ...input, Body: body, ContentLength: size, ...onlyOver(share, replaces) }),
      );
    } catch (error) {
      if (statusOf(error) !== 412 && statusOf(error) !== 404) throw error;
      if (!(await isPut())) throw destinationExists(file);
    }
  }
  const result = await reconcile(services, share, file.path);
  if (!result) throw notFound('such file any more');
  return result;
}
