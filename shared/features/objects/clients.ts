import { hash } from 'node:crypto';
import {
  HeadObjectCommand,
  type PutObjectCommandInput,
  S3Client,
  type S3ClientConfig,
} from '@aws-sdk/client-s3';
import { LRUCache } from 'lru-cache';
import { clientSettings, S3_SETTINGS, statusOf } from '../../aws/clients.ts';
import { readSecret } from '../../aws/secrets.ts';
import type { Services } from '../../core/services.ts';
import { memoize } from '../../util/concurrency.ts';
import { asRefusal } from './refusals.ts';
import type { Share, Store } from './shares.ts';

const ownClientOf = memoize(({ environment }: Services) => shareClient(clientSettings(environment)));
const storeClientsOf = memoize((_services: Services) => new LRUCache<string, S3Client>({ max: 50 }));

/** The client that reaches a share's bucket. It throws the bucket's lasting refusals as problems. */
export async function clientFor(services: Services, { store }: Share): Promise<S3Client> {
  if (!store) return ownClientOf(services);
  const [clients, key] = [storeClientsOf(services), JSON.stringify(store)];
  const client = clients.get(key) ?? storeClient(store, await readSecret(services, store.secret));
  clients.set(key, client);
  return client;
}

function shareClient(settings: S3ClientConfig): S3Client {
  const client = new S3Client({ ...settings, ...S3_SETTINGS });
  client.middlewareStack.add(
    (next, { commandName }) =>
      (args) =>
        next({ ...args, input: withMd5(args.input) }).catch((error) => {
          throw asRefusal(error, commandName === 'HeadObjectCommand');
        }),
    { step: 'initialize' },
  );
  return client;
}

/** A bucket with Object Lock takes no content without a checksum, and this is the one that every store knows. */
function withMd5<Input extends object>(input: Input): Input {
  const { Body, ContentMD5 } = input as Partial<PutObjectCommandInput>;
  if (ContentMD5 || !(typeof Body === 'string' || Body instanceof Uint8Array)) return input;
  return { ...input, ContentMD5: hash('md5', Body, 'base64') };
}

/** Ceph takes a condition on these, and ignores it. */
const UNGUARDED = ['CopyObjectCommand', 'CompleteMultipartUploadCommand'];

function storeClient({ endpoint, region, accessKeyId }: Store, secretAccessKey: string): S3Client {
  const credentials = { accessKeyId, secretAccessKey };
  const client = shareClient({ endpoint, region, credentials, forcePathStyle: true });
  client.middlewareStack.add(
    (next, { commandName = '' }) =>
      async (args) => {
        if (UNGUARDED.includes(commandName))
          await requireCondition(client, args.input as PutObjectCommandInput);
        return next(args);
      },
    { step: 'initialize' },
  );
  return client;
}

/** Fails as S3 would. Unlike S3's own check, it misses what is put between this look and the write. */
async function requireCondition(client: S3Client, write: PutObjectCommandInput): Promise<void> {
  const { Bucket, Key, IfMatch, IfNoneMatch } = write;
  if (!IfMatch && !IfNoneMatch) return;
  const found = await client.send(new HeadObjectCommand({ Bucket, Key })).catch((error) => {
    if (statusOf(error) !== 404) throw error;
  });
  if (found?.ETag?.replaceAll('"', '') === IfMatch?.replaceAll('"', '')) return;
  const failure = { name: 'PreconditionFailed', $metadata: { httpStatusCode: 412 } };
  throw Object.assign(new Error('The object is not the one that the write expects.'), failure);
}
