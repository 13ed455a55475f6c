import type { SchemaContent } from '../../contract/schema.ts';
import type { Services } from '../../core/services.ts';
import { type Config, section } from '../../model/config/config.ts';
import { notFound } from '../../util/errors.ts';

export interface SchemaVersion {
  version: number;
  at: string;
  by: string | null;
}

/** The newest versions, and the blob that continues the list. The configuration stays small that way. */
export interface VersionList {
  newest: (SchemaVersion & { blob: string })[];
  older?: string;
}

export const schemaVersions = section<VersionList>('schemaVersions', { newest: [] });

const LIST_LENGTH = 100;

export async function withVersion(
  services: Services,
  list: VersionList,
  version: SchemaVersion,
  { fields, categories }: SchemaContent,
): Promise<VersionList> {
  const entry = { ...version, blob: await services.blobs.put({ fields, categories }) };
  if (list.newest.length < LIST_LENGTH) return { ...list, newest: [entry, ...list.newest] };
  return { newest: [entry], older: await services.blobs.put(list) };
}

/** The versions before a given one, newest first. */
export async function listVersions(
  services: Services,
  config: Config,
  before: number,
  limit: number,
): Promise<VersionList['newest']> {
  const found: VersionList['newest'] = [];
  let list: VersionList | undefined = config.get(schemaVersions);
  while (list && found.length < limit) {
    found.push(...list.newest.filter(({ version }) => version < before));
    list = list.older && found.length < limit ? await services.blobs.get<VersionList>(list.older) : undefined;
  }
  return found.slice(0, limit);
}

export async function readVersion(
  services: Services,
  config: Config,
  version: number,
): Promise<SchemaContent> {
  const [entry] = await listVersions(services, config, version + 1, 1);
  if (entry?.version !== version) throw notFound(`schema version ${version}`);
  return services.blobs.get<SchemaContent>(entry.blob);
}
