import { type StateKey, singleItem } from '../../../aws/keys.ts';
import type { Services } from '../../../core/services.ts';
import type { Place } from '../../../model/files/paths.ts';
import { derivedId } from '../../../util/ids.ts';
import { HOUR, nowIso } from '../../../util/time.ts';
import type { Share } from '../../objects/shares.ts';
import { deletedBefore, type ListedVersion, readKeyHistory } from '../../objects/versions.ts';
import type { KnownObject } from '../records/traces.ts';

/** What became of an object that is no longer the one at its path. */
export interface Fate {
  /** When the path was first empty after it. Absent if it has only been replaced, or if that is not known. */
  deletedAt?: string;
  /** The last object before that delete, if it is a later one. */
  last?: ListedVersion;
  /** The first object after that delete. */
  next?: ListedVersion;
}

const VERSIONS_READ = 50;

export function hasVersion({ objectVersion }: Pick<KnownObject, 'objectVersion'>): boolean {
  return objectVersion !== undefined && objectVersion !== 'null';
}

function emptiedKey({ share, path }: Place): StateKey<string> {
  return singleItem('emptied', share, derivedId(path));
}

/** Without versions, only a look at the empty path, or an event, shows that there was a delete. */
export async function noteEmptied(services: Services, object: KnownObject): Promise<void> {
  if (!hasVersion(object))
    await services.state.put(emptiedKey(object), nowIso(), { expiresAt: Date.now() + HOUR });
}

export async function fateOf(services: Services, share: Share, object: KnownObject): Promise<Fate> {
  if (!hasVersion(object)) {
    const at = (await services.state.get(emptiedKey(object)))?.value;
    return at !== undefined && at >= object.modifiedAt ? { deletedAt: at } : {};
  }
  const history = await readKeyHistory(services, share, object.path, VERSIONS_READ);
  const own =
    history?.versions.findIndex(({ objectVersion }) => objectVersion === object.objectVersion) ?? -1;
  if (!history || own === -1) return {};

  const { versions, deletes } = history;
  for (let index = own; index >= 0; index--) {
    const next = versions[index - 1];
    const isCurrent = !next && versions[index]?.isLatest;
    if (isCurrent) break;
    const deletedAt = next ? await deletedBefore(services, share, history, index - 1) : deletes[0];
    if (deletedAt) return { deletedAt, next, last: index < own ? versions[index] : undefined };
  }
  return {};
}
