import { S3Client } from '@aws-sdk/client-s3';
import { LRUCache } from 'lru-cache';
import { readSecret } from '../../aws/secrets.ts';
import type { Services } from '../../core/services.ts';
import { memoize } from '../../util/concurrency.ts';
import type { Share, Store } from './shares.ts';

const clientsOf = memoize((_services: Services) => new LRUCache<string, S3Client>({ max: 50 }));

/** The client that reaches a share's bucket. */
export async function clientFor(services: Services, { store }: Share): Promise<S3Client> {
  if (!store) return services.clients.s3();
  const key = JSON.stringify(store);
  const client = clientsOf(services).get(key) ?? storeClient(store, await readSecret(services, store.secret));
  clientsOf(services).set(key, client);
  return client;
}

function storeClient(
  { endpoint, region, accessKeyId }: Omit<Store, 'secret'>,
  secretAccessKey: string,
): S3Client {
  return new S3Client({
    endpoint,
    region,
    credentials: { accessKeyId, secretAccessKey },
    forcePathStyle: true,
    requestHandler: { connectionTimeout: 3000, socketTimeout: 20_000 },
    // Many other stores refuse the checksum headers that the SDK sends by default.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
  });
}
