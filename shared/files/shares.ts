import type { Config } from '../config/config.ts';
import { notFound } from '../errors.ts';
import type { Services } from '../services.ts';
import { quote } from '../util/text.ts';

export interface Share {
  key: string;
  bucket: string;
  prefix: string;
}

export const DEFAULT_SHARE = 'files';

export function sharesOf(services: Services, _config: Config): Share[] {
  return [
    {
      key: DEFAULT_SHARE,
      bucket: services.environment.nameOf({ type: 'bucket', name: 'files' }),
      prefix: '',
    },
  ];
}

export function requireShare(services: Services, config: Config, key: string): Share {
  const share = sharesOf(services, config).find((candidate) => candidate.key === key);
  if (!share) throw notFound(`share ${quote(key)}`);
  return share;
}
