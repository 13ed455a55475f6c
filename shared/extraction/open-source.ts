import type { Readable } from 'node:stream';
import { GetObjectCommand } from '@aws-sdk/client-s3';
import { objectAt } from '../files/objects.ts';
import type { FileState } from '../files/record.ts';
import { requireShare } from '../files/shares.ts';
import type { Services } from '../services.ts';
import { type Source, sourceOf } from './source.ts';

/** Exactly the content that the record describes. If the bucket has moved on, this fails and a retry catches up. */
export async function openSource(services: Services, file: FileState): Promise<Source> {
  const share = requireShare(services, await services.config.current(), file.share);
  return sourceOf(file, async (length) => {
    const Range = length === undefined ? undefined : `bytes=0-${length - 1}`;
    const command = new GetObjectCommand({ ...objectAt(share, file.path), IfMatch: `"${file.etag}"`, Range });
    return (await services.clients.s3().send(command)).Body as Readable;
  });
}
