import type { Services } from '../../../core/services.ts';
import type { Config } from '../../../model/config/config.ts';
import { isMarker } from '../../../model/files/markers.ts';
import { isFolderPath } from '../../../model/files/paths.ts';
import type { FileState } from '../../../model/files/record.ts';
import { ignoredAt } from '../../../model/ignore/rules.ts';
import type { Share } from '../../objects/shares.ts';
import { reconcile } from '../reconcile/reconcile.ts';
import { applyIgnored } from '../records/apply-ignored.ts';
import { noteGoing } from '../records/fingerprints.ts';
import { holdsValues, reconcileFolder } from '../records/folders.ts';
import { type Child, isAsListed } from '../records/walk.ts';

export interface Visit {
  /** `missing` is left for the crawl's end, since the file may yet turn up at another path. */
  found: 'added' | 'updated' | 'unchanged' | 'ignored' | 'missing' | 'folder';
  file?: FileState;
  descend?: boolean;
}

async function visitFolder(services: Services, config: Config, share: Share, child: Child): Promise<Visit> {
  const record = child.occupant?.record;
  if (record) await applyIgnored(services, record);
  if (!child.inBucket) return { found: holdsValues(record) ? 'folder' : 'missing', descend: true };
  if (record) return { found: 'folder', descend: true };
  if (ignoredAt(config, { share: share.key, path: child.path })) return { found: 'folder' };
  await reconcileFolder(services, share, child.path, { silent: true });
  return { found: 'folder', descend: true };
}

/** Makes one child's record agree with the listing. For one that does already, nothing is read or written. */
export async function visit(services: Services, config: Config, share: Share, child: Child): Promise<Visit> {
  if (isFolderPath(child.path)) return visitFolder(services, config, share, child);
  const { path, listed, occupant } = child;
  const record = occupant?.record;
  if (!listed) {
    if (record) await noteGoing(services, record);
    return { found: 'missing' };
  }
  if (!record && ignoredAt(config, { share: share.key, path })) return { found: 'ignored' };

  const same = record && isAsListed(record, listed) && !isMarker(record);
  const file = await (same
    ? applyIgnored(services, record)
    : reconcile(services, share, path, { by: 'crawl', unknown: occupant ? undefined : listed }));
  if (file?.ignored) return { found: 'ignored' };
  // A folder's marker.
  if (!file && listed.size === 0) return { found: 'folder' };
  if (!record) return { found: 'added', file };
  return { found: file?.version === record.version ? 'unchanged' : 'updated', file };
}

/** The files of a share that is disconnected are hidden, and keep their values for the day that it returns. */
export async function visitDisconnected(services: Services, { path, occupant }: Child): Promise<Visit> {
  if (occupant?.record) await applyIgnored(services, occupant.record);
  return isFolderPath(path) ? { found: 'folder', descend: true } : { found: 'ignored' };
}
