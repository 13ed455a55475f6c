import { writeFile } from '../../../core/files/write.ts';
import type { Services } from '../../../core/services.ts';
import { emitEvent } from '../../../core/timers.ts';
import { eventFile } from '../../../model/files/event.ts';
import { type Place, placeOf } from '../../../model/files/paths.ts';
import { bucketAuthor, replaceFlags } from '../../../model/files/record.ts';
import { derivedId } from '../../../util/ids.ts';
import { nowIso } from '../../../util/time.ts';
import { occupantOf } from '../records/pointers.ts';

export const GRANTS_STAYED = 'grants_stayed';

/** Nobody is known to have made the rename, so nobody's right to grant can be judged. The folder's admins decide. */
export async function tellOfGrants(services: Services, from: Place, to: Place): Promise<void> {
  const { record } = await occupantOf(services, to);
  if (!record) return;
  const detail =
    'Another tool has renamed this folder, and its grants stayed on the old path. An admin can grant them here.';
  const { file } = await writeFile(services, {
    id: record.id,
    author: bucketAuthor(),
    includeDeleted: true,
    plan: (folder) => ({
      silent: true,
      facts: { flags: replaceFlags(folder, [GRANTS_STAYED], [{ code: GRANTS_STAYED, detail }]) },
    }),
  });
  await emitEvent(services, {
    id: derivedId(GRANTS_STAYED, file.id, from.share, from.path),
    type: 'folder.grants_stayed',
    at: nowIso(),
    user: null,
    causes: [],
    from: placeOf(from),
    file: eventFile(file),
  });
}
