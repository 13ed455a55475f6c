import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import type { Place } from '../../model/files/paths.ts';
import type { Author, FileRecord } from '../../model/files/record.ts';
import { AGAIN, retrying } from '../../util/concurrency.ts';
import { bringTo, finishArrival } from '../ingest/records/arrivals.ts';
import { ensureParent } from '../ingest/records/folders.ts';
import { restoreAttachments } from '../ingest/records/kept-attachments.ts';
import { occupantOf } from '../ingest/records/pointers.ts';
import { requireDestination } from '../transfers/destinations.ts';
import { putMarker } from '../transfers/folders/make-folder.ts';
import { pathTaken } from '../transfers/restore.ts';

/** Brings back a deleted folder's own record. Its marker keeps it in existence until its files have followed. */
export async function restoreFolderRecord(
  services: Services,
  viewer: Viewer,
  author: Author,
  { id, ...from }: FileRecord,
  to: Place,
): Promise<void> {
  const share = requireDestination(services, viewer, to, 'folder');
  await ensureParent(services, share, to.path);
  await retrying('this folder', async () => {
    const [folder, occupant] = await Promise.all([services.files.get(id), occupantOf(services, to)]);
    if (!folder?.deletedAt) return undefined;
    if (occupant.record) throw pathTaken(to);
    if (occupant.arriving) await finishArrival(services, occupant);
    else if (!occupant.reserved)
      await bringTo(services, occupant, folder, {
        author: { ...author, caller: SYSTEM },
        event: 'folder.created',
        details: { restored: true },
      });
    return AGAIN;
  });
  await putMarker(services, share, to.path);
  await restoreAttachments(services, author, from, to);
}
