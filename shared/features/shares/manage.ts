import { ListObjectsV2Command } from '@aws-sdk/client-s3';
import { deleteSecret, storeSecret } from '../../aws/secrets.ts';
import type { ShareBody } from '../../contract/shares.ts';
import { startJob } from '../../core/jobs/store.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { type Config, type ConfigEdit, section } from '../../model/config/config.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { own, without } from '../../util/collections.ts';
import { invalidField, messageOf, Problem } from '../../util/errors.ts';
import { derivedId, randomId } from '../../util/ids.ts';
import { quote } from '../../util/text.ts';
import { nowIso } from '../../util/time.ts';
import { lastCrawlKey, scheduleCrawl } from '../ingest/crawl/schedule.ts';
import { CRAWL_JOB } from '../ingest/job-names.ts';
import { clientFor } from '../objects/clients.ts';
import { type Declared, type Location, liesWithin, overlap } from '../objects/locations.ts';
import {
  connectedShares,
  DEFAULT_SHARE,
  findShare,
  requireShare,
  type Share,
  type Store,
  sharesOf,
} from '../objects/shares.ts';
import { declaredShares } from './declared.ts';

/** Where disconnected shares were. Their records remain, and must never be taken for another bucket's. */
const formerShares = section<Record<string, Location & Pick<Share, 'connectedAt'>>>('formerShares', {});

/** Another store is kept in step by crawls alone. On S3 they only catch what an event missed. */
const CRAWL_MINUTES = { store: 60, s3: 7 * 24 * 60 };

function requireDeclared(services: Services, declared: Declared[] | undefined, share: Share): void {
  if (share.bucket === services.environment.nameOf({ type: 'bucket', name: 'data' })) {
    throw invalidField('bucket', 'not_declared', "This bucket holds Fieldstone's own data.");
  }
  if (!declared || share.store || share.key === DEFAULT_SHARE) return;
  const covering = declared.find((declaration) => liesWithin(share, declaration));
  if (!covering) {
    const detail = "The stack grants no access there. Add it to the construct's shares, and deploy.";
    throw invalidField('bucket', 'not_declared', detail);
  }
  if (covering.readOnly && !share.readOnly) {
    throw invalidField('readOnly', 'not_declared', 'The construct declares it read-only.');
  }
}

function requireFree(services: Services, config: Config, share: Share): void {
  const before = findShare(services, config, share.key) ?? own(config.get(formerShares), share.key);
  if (
    before &&
    (before.bucket !== share.bucket || before.prefix !== share.prefix || !before.store !== !share.store)
  ) {
    const detail = `The values under this key are those of ${before.bucket}/${before.prefix}. Use another key.`;
    throw new Problem(409, 'location_changed', detail);
  }
  const other = sharesOf(services, config).find((known) => known.key !== share.key && overlap(known, share));
  if (other) throw new Problem(409, 'overlapping_share', `It overlaps the share ${quote(other.key)}.`);
}

async function requireReachable(services: Services, share: Share): Promise<void> {
  const client = await clientFor(services, share);
  const command = new ListObjectsV2Command({
    Bucket: share.bucket,
    Prefix: share.prefix,
    MaxKeys: 1,
    EncodingType: 'url',
  });
  try {
    await client.send(command, { abortSignal: AbortSignal.timeout(15_000) });
  } catch (error) {
    throw invalidField(
      'bucket',
      'unreachable',
      `It cannot be listed. ${(error as Error).name}: ${messageOf(error)}`,
    );
  }
}

async function storeOf(
  services: Services,
  given: NonNullable<ShareBody['store']>,
  known: Store | undefined,
): Promise<Store> {
  const { region, accessKeyId, secretAccessKey } = given;
  const url = new URL(given.endpoint);
  // A deployment that is itself served without TLS is a local one.
  if (url.protocol !== 'https:' && services.environment.url.startsWith('https:')) {
    throw invalidField('store.endpoint', 'invalid_value', 'Use https.');
  }
  const endpoint = `${url.origin}${url.pathname}`.replace(/\/+$/, '');
  if (secretAccessKey !== undefined)
    return { endpoint, region, accessKeyId, secret: await storeSecret(services, secretAccessKey) };
  if (known?.endpoint !== endpoint || known.accessKeyId !== accessKeyId) {
    throw invalidField('store.secretAccessKey', 'required', 'A new endpoint or access key needs its secret.');
  }
  return { ...known, region };
}

function describe(
  declarations: Declared[] | undefined,
  config: Config,
  body: ShareBody & { key: string },
  known: Share | undefined,
): Omit<Share, 'store'> {
  const { key } = body;
  const declared = body.bucket ? undefined : declarations?.find((share) => share.key === key);
  const bucket = body.bucket ?? known?.bucket ?? declared?.bucket;
  if (bucket === undefined)
    throw invalidField(
      'bucket',
      'required',
      `The construct declares no share ${quote(key)}, so name its bucket.`,
    );
  const usual = key === DEFAULT_SHARE ? null : CRAWL_MINUTES[body.store ? 'store' : 's3'];
  return {
    key,
    name: body.name ?? key,
    bucket,
    prefix: body.prefix ?? known?.prefix ?? declared?.prefix ?? '',
    readOnly: body.readOnly ?? declared?.readOnly ?? false,
    crawlEveryMinutes: body.crawlEveryMinutes === undefined ? usual : body.crawlEveryMinutes,
    // What was moved while it was disconnected must still be matched with its record.
    connectedAt: known ? known.connectedAt : (own(config.get(formerShares), key)?.connectedAt ?? nowIso()),
  };
}

/** Reads the bucket and changes nothing in it. Its notifications are the stack's business. */
export async function putShare(
  services: Services,
  viewer: Viewer,
  body: ShareBody & { key: string },
): Promise<Share> {
  const known = findShare(services, viewer.config, body.key);
  const declared = await declaredShares(services);
  const described = describe(declared, viewer.config, body, known);
  const store = body.store && (await storeOf(services, body.store, known?.store));
  const share = { ...described, store };
  const isNewSecret = store !== undefined && store.secret !== known?.store?.secret;
  try {
    requireFree(services, viewer.config, share);
    requireDeclared(services, declared, share);
    await requireReachable(services, share);
    await scheduleCrawl(services, share);
    await services.config.change(viewer.user, (edit) => {
      requireFree(services, edit, share);
      edit.put(connectedShares, share.key, share);
      if (own(edit.get(formerShares), share.key))
        edit.set(formerShares, without(edit.get(formerShares), share.key));
    });
  } catch (error) {
    if (isNewSecret && error instanceof Problem) await deleteSecret(services, store.secret);
    throw error;
  }
  if (isNewSecret && known?.store) await deleteSecret(services, known.store.secret);

  // Sent again after a failure just here, the request still starts the first crawl.
  if (!(known && (await services.state.get(lastCrawlKey(share.key)))))
    await startFirstCrawl(services, share, viewer.config.version);
  return share;
}

async function startFirstCrawl(
  services: Services,
  { key, connectedAt }: Share,
  version: number,
): Promise<void> {
  if (!connectedAt) return;
  const id = derivedId('connect', key, version);
  await startJob(services, { id, type: CRAWL_JOB, owner: SYSTEM, input: { share: key } });
  await services.state.update(lastCrawlKey(key), (last) => ({ ...last, job: id }));
}

/** Connects declared shares in an edit, but for those that are or ever were. `crawlConnected` must follow. */
export function connectDeclared(services: Services, edit: ConfigEdit, declared: Declared[]): void {
  for (const { key } of declared) {
    if (findShare(services, edit, key) || own(edit.get(formerShares), key)) continue;
    const share = describe(declared, edit, { key }, undefined);
    requireFree(services, edit, share);
    edit.put(connectedShares, key, share);
  }
}

/** Starts the crawls of those of these shares that are connected and have had none. */
export async function crawlConnected(services: Services, declared: Declared[]): Promise<void> {
  const config = await services.config.latest();
  for (const { key } of declared) {
    const share = findShare(services, config, key);
    if (!share || (await services.state.get(lastCrawlKey(key)))) continue;
    await scheduleCrawl(services, share);
    await startFirstCrawl(services, share, config.version);
  }
}

export async function deleteShare(services: Services, viewer: Viewer, key: string): Promise<void> {
  if (key === DEFAULT_SHARE)
    throw new Problem(409, 'default_share', 'The share "files" cannot be disconnected.');
  const isConnected = !own(viewer.config.get(formerShares), key);
  const store = await services.config.change(viewer.user, (edit) => {
    if (!isConnected) return undefined;
    const { bucket, prefix, store, connectedAt } = requireShare(services, edit, key);
    edit.remove(connectedShares, key);
    edit.set(formerShares, {
      ...edit.get(formerShares),
      [key]: { bucket, prefix, connectedAt, store: store && { endpoint: store.endpoint } },
    });
    return store;
  });
  // A crawl of a share that is not connected hides its files.
  await startJob(services, { id: randomId(), type: CRAWL_JOB, owner: SYSTEM, input: { share: key } });
  if (store) await deleteSecret(services, store.secret);
}
