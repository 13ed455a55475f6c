import type { Readable } from 'node:stream';
import type { Services } from '../../core/services.ts';
import { MEGABYTE } from '../../util/bytes.ts';

/** Puts an object of any size into the data bucket, with only a few parts in memory. */
export async function uploadStream(services: Services, key: string, content: Readable): Promise<void> {
  const { Upload } = await import('@aws-sdk/lib-storage');
  const params = { Bucket: services.data.name, Key: key, Body: content };
  await new Upload({ client: services.clients.s3(), params, partSize: 16 * MEGABYTE, queueSize: 2 }).done();
}
