import { historyOf } from '../../core/files/history.ts';
import { writeFile } from '../../core/files/write.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { foldersAround, type Place, samePlace } from '../../model/files/paths.ts';
import {
  type Author,
  type FileRecord,
  type FileState,
  stateOf,
  storedObjectOf,
} from '../../model/files/record.ts';
import { MINUTE } from '../../util/time.ts';
import { deletionsIn, positionOf } from '../ingest/records/deletions.ts';
import { restoreCategories } from '../ingest/records/kept-attachments.ts';
import { occupantOf } from '../ingest/records/pointers.ts';
import { carryOut, placeFor } from '../transfers/actions.ts';
import { transferId } from '../transfers/one-file/begin.ts';
import { notDeleted } from '../transfers/one-file/perform.ts';
import { beginRestore } from '../transfers/restore.ts';
import { removeAllVersions } from '../versions/remove.ts';
import { trailOf } from '../versions/trail.ts';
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
    if (!file.deletedAt) throw notDeleted();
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

/** Removes a deleted file's versions, record and history, or a deleted folder's own record and history. */
export async function purge(
  services: Services,
  viewer: Viewer,
  author: Author,
  record: FileRecord,
): Promise<void> {
  const { id, share, deletedAt } = record;
  viewer.requireAt('admin', record);
  if (!deletedAt) throw notDeleted();
  if (record.kind === 'file') await removeAllVersions(services, record);

  // A record that has expired counts as absent at once, and TTL removes it.
  const keptUntil = new Date(Date.now() - MINUTE).toISOString();
  await writeFile(services, {
    id,
    author: { ...author, caller: SYSTEM },
    includeDeleted: true,
    plan(file) {
      if (file.deletedAt !== deletedAt) throw notDeleted();
      return { silent: true, facts: { keptUntil } };
    },
  });
  const kept = await Promise.all([services.state.query(historyOf(id)), services.state.query(trailOf(id))]);
  await services.state.deleteMany([
    ...kept.flat().map(({ key }) => key),
    deletionsIn(share).key(positionOf({ id, deletedAt })),
  ]);
}
