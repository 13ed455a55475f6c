import type { Services } from '../../core/services.ts';
import { type Config, collection } from '../../model/config/config.ts';
import { notFound, Problem } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';

/** An S3-compatible store other than this account's S3. It sends no events. */
export interface Store {
  endpoint: string;
  region: string;
  accessKeyId: string;
  /** A reference to the secret key. */
  secret: string;
}

export interface Share {
  key: string;
  name: string;
  bucket: string;
  prefix: string;
  readOnly: boolean;
  crawlEveryMinutes: number | null;
  /** Older objects are what the bucket already held. The default share has none of those. */
  connectedAt?: string;
  store?: Store;
}

export const DEFAULT_SHARE = 'files';

export const connectedShares = collection<Share>('shares');

export function sharesOf(services: Services, config: Config): Share[] {
  const connected = config.all(connectedShares);
  if (config.find(connectedShares, DEFAULT_SHARE)) return connected;
  const bucket = services.environment.nameOf({ type: 'bucket', name: 'files' });
  return [
    { key: DEFAULT_SHARE, name: 'Files', bucket, prefix: '', readOnly: false, crawlEveryMinutes: null },
    ...connected,
  ];
}

export function findShare(services: Services, config: Config, key: string): Share | undefined {
  return sharesOf(services, config).find((share) => share.key === key);
}

export function requireShare(services: Services, config: Config, key: string): Share {
  const share = findShare(services, config, key);
  if (!share) throw notFound(`share ${quote(key)}`);
  return share;
}

/** For a change of objects. The values of a read-only share's files can still be edited. */
export function requireWritableShare(services: Services, config: Config, key: string): Share {
  const share = requireShare(services, config, key);
  if (share.readOnly) throw new Problem(403, 'read_only_share', `The share ${quote(key)} is read-only.`);
  return share;
}
