import { writeFile } from '../../../core/files/write.ts';
import type { Services } from '../../../core/services.ts';
import { asCopiedBy } from '../../../model/access/audience.ts';
import { actorOf } from '../../../model/access/viewer.ts';
import { SYSTEM } from '../../../model/files/caller.ts';
import { type Place, placeOf } from '../../../model/files/paths.ts';
import { type Author, newOperation } from '../../../model/files/record.ts';
import { ignoredAt } from '../../../model/ignore/rules.ts';
import { AGAIN, retrying } from '../../../util/concurrency.ts';
import { bringTo } from '../../ingest/records/arrivals.ts';
import {
  endFolder,
  ensureParent,
  isEmptyFolder,
  lacking,
  markersBeside,
  reconcileFolder,
} from '../../ingest/records/folders.ts';
import { occupantOf } from '../../ingest/records/pointers.ts';
import { deleteUnchanged, headObject } from '../../objects/objects.ts';
import type { Share } from '../../objects/shares.ts';
import { ensureFolder, putMarker } from './make-folder.ts';

export interface FolderAt extends Place {
  in: Share;
}

function systemAuthor(author: Omit<Author, 'operation'>): Author {
  return { ...author, caller: SYSTEM, operation: newOperation() };
}

/** Gives the destination the folder's own record, or its values, before the files come. */
export async function enterFolder(
  services: Services,
  author: Omit<Author, 'operation'>,
  kind: 'move' | 'copy',
  from: FolderAt,
  to: FolderAt,
): Promise<void> {
  const place = placeOf(to);
  const config = await services.config.current();
  const ignored = ignoredAt(config, place);
  await retrying('this folder', async () => {
    const [{ record: source }, occupant] = await Promise.all([
      occupantOf(services, from),
      occupantOf(services, place),
    ]);
    if (!source) return undefined;
    if (occupant.arriving) return reconcileFolder(services, to.in, to.path).then(() => AGAIN);
    if (kind === 'move' && !occupant.record && !occupant.reserved) {
      await ensureParent(services, to.in, to.path);
      const change = {
        author: systemAuthor(author),
        event: 'folder.moved' as const,
        details: { from: placeOf(from) },
        ignored,
      };
      return (await bringTo(services, occupant, source, change)) ? undefined : AGAIN;
    }
    const given = kind === 'copy' ? asCopiedBy(actorOf(config, author), source, place) : source;
    const plan = { ...lacking(undefined, given), facts: { ignored } };
    const { id } = await ensureFolder(services, to.in, place, systemAuthor(author), plan);
    await writeFile(services, {
      id,
      author: systemAuthor(author),
      includeDeleted: true,
      plan: (folder) => lacking(folder, given),
    });
    return undefined;
  });
  const [marker, beside] = await Promise.all([
    headObject(services, from.in, from.path),
    markersBeside(services, from.in, from.path),
  ]);
  if (marker || beside.length > 0) await putMarker(services, to.in, to.path);
}

/** Ends a folder that has been emptied, values or not. One in which something is left stays, or is made anew. */
export async function leaveFolder(
  services: Services,
  author: Omit<Author, 'operation'>,
  from: FolderAt,
): Promise<void> {
  const [marker, beside] = await Promise.all([
    headObject(services, from.in, from.path),
    markersBeside(services, from.in, from.path),
  ]);
  for (const { path, facts } of beside) await deleteUnchanged(services, from.in, path, facts);
  if (marker?.facts.size === 0) await deleteUnchanged(services, from.in, from.path, marker.facts);
  await retrying('this folder', async () => {
    const { record } = await occupantOf(services, from);
    if (!record || !(await isEmptyFolder(services, from.in, from.path))) return undefined;
    await endFolder(services, record, systemAuthor(author));
    return AGAIN;
  });
  await reconcileFolder(services, from.in, from.path);
}
