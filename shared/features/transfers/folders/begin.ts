import { approve } from '../../../core/files/approve.ts';
import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { isWithin, type Place, placeOf } from '../../../model/files/paths.ts';
import { type Author, blankFile } from '../../../model/files/record.ts';
import { invalidField, Problem } from '../../../util/errors.ts';
import { nowIso } from '../../../util/time.ts';
import { lookUpFile } from '../../ingest/look-up.ts';
import { reconcileFolder } from '../../ingest/records/folders.ts';
import { requireWritableShare } from '../../objects/shares.ts';
import { requireDestination } from '../destinations.ts';
import { destinationExists } from '../one-file/verified-copy.ts';

export interface FolderAction {
  kind: 'move' | 'copy' | 'delete';
  from: Place;
  to?: Place;
  /** Merges into a folder that exists, replacing the files of the same names. */
  overwrite?: boolean;
}

export interface FolderInput extends FolderAction {
  author: Omit<Author, 'operation'>;
}

/** Refuses at once what cannot be done at all, and answers the input of the job that does it. */
export async function checkFolderAction(
  services: Services,
  viewer: Viewer,
  author: Author,
  action: FolderAction,
): Promise<FolderInput> {
  const { kind, from, to, overwrite } = action;
  const folder = await lookUpFile(services, viewer, from);
  if (kind !== 'copy') {
    viewer.requireAt('write', from);
    requireWritableShare(services, viewer.config, from.share);
    if (from.path === '') throw new Problem(422, 'root_folder', `A share's root cannot be ${kind}d.`);
  }
  if (to) {
    const share = requireDestination(services, viewer, to, 'folder');
    if (to.share === from.share && (isWithin(to.path, from.path) || isWithin(from.path, to.path))) {
      throw invalidField('path', 'nested_folders', 'Neither of the two folders may lie within the other.');
    }
    if (!overwrite && (await reconcileFolder(services, share, to.path))) throw destinationExists(to);
  }

  if (!to)
    await approve(services, viewer, author, folder, {
      event: 'folder.deleted',
      facts: { deletedAt: nowIso() },
    });
  else if (kind === 'copy')
    await approve(services, viewer, author, blankFile(folder.id, to), { event: 'folder.created' });
  else
    await approve(services, viewer, author, folder, {
      event: 'folder.moved',
      details: { from },
      facts: placeOf(to),
    });
  const { operation: _operation, ...rest } = author;
  return { ...action, author: rest };
}
