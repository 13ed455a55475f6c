import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { foldersAround, type Place, samePlace } from '../../model/files/paths.ts';
import { type Author, type FileState, stateOf, storedObjectOf } from '../../model/files/record.ts';
import { restoreCategories } from '../ingest/records/kept-attachments.ts';
import { occupantOf } from '../ingest/records/pointers.ts';
import { carryOut, placeFor } from '../transfers/actions.ts';
import { transferId } from '../transfers/one-file/begin.ts';
import { requireRestorable } from '../transfers/one-file/perform.ts';
import { beginRestore } from '../transfers/restore.ts';
import { readMaybeDeleted } from './read.ts';

async function missingFolders(services: Services, { share, path }: Place): Promise<Place[]> {
  const around = await Promise.all(
    foldersAround(path).map((folder) => occupantOf(services, { share, path: folder })),
  );
  return around.filter(({ record }) => !record).map(({ place }) => place);
}

/** Takes effect once for one file and one `author.operation`. */
export function restoreFile(
  services: Services,
  viewer: Viewer,
  author: Author,
  id: string,
  path: string | undefined,
): Promise<FileState> {
  return carryOut(services, transferId(author, 'restore', id), async (deadline) => {
    const file = stateOf(await readMaybeDeleted(services, viewer, id));
    viewer.requireAt('write', file);
    requireRestorable(file);
    const to = placeFor(file, { path: path ?? file.path });
    if (samePlace(to, file)) await restoreCategories(services, author, await missingFolders(services, file));
    await beginRestore(
      services,
      viewer,
      author,
      { kind: 'restore', file, content: storedObjectOf(file), to },
      deadline,
    );
    return undefined;
  });
}
