import { writeFile } from '../../../core/files/write.ts';
import type { Services } from '../../../core/services.ts';
import { isMarker, markedFolder } from '../../../model/files/markers.ts';
import { bucketAuthor } from '../../../model/files/record.ts';
import type { Share } from '../../objects/shares.ts';
import { bury, supersede } from '../records/bury.ts';
import { lacking, reconcileFolder } from '../records/folders.ts';
import type { Occupant } from '../records/pointers.ts';

/** Makes the folder that a marker stands for. Release 0.1 took markers for files, and their values go to the folder. */
export async function takeInMarker(
  services: Services,
  share: Share,
  { place, record }: Occupant,
): Promise<void> {
  const folder = await reconcileFolder(services, share, markedFolder(place.path));
  if (!record) return;
  if (!folder || !isMarker(record)) {
    await bury(services, record, bucketAuthor());
    return;
  }
  await writeFile(services, {
    id: folder.id,
    author: bucketAuthor(),
    plan: (current) => lacking(current, record),
  });
  await supersede(services, record);
}
