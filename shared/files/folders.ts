import { SYSTEM } from '../access/viewer.ts';
import type { Services } from '../services.ts';
import { AGAIN, retrying } from '../util/concurrency.ts';
import { nowIso } from '../util/time.ts';
import { holdsAnything } from './objects.ts';
import { foldersAround, parentOf } from './paths.ts';
import { children, dropPointer, type Occupant, occupantOf, reserve } from './pointers.ts';
import { authorOf, type FileState, newOperation } from './record.ts';
import type { Share } from './shares.ts';
import { writeFile } from './write.ts';

function holdsValues(folder: FileState | undefined): boolean {
  return Object.keys({ ...folder?.fields, ...folder?.attributes }).length > 0;
}

/** A folder exists while the bucket holds anything under it, and while it or a folder in it has values. */
async function shouldExist(services: Services, share: Share, { place, record }: Occupant): Promise<boolean> {
  if (place.path === '' || holdsValues(record) || (await holdsAnything(services, share, place.path)))
    return true;
  return !(await children(services, place, { pageSize: 1 }).next()).done;
}

/** Makes a folder's record agree with the bucket, and answers it if the folder exists. */
export function reconcileFolder(
  services: Services,
  share: Share,
  path: string,
): Promise<FileState | undefined> {
  const place = { share: share.key, path };
  return retrying('this folder', async () => {
    const occupant = await occupantOf(services, place);
    const { record, pointer, stale } = occupant;
    const wanted = await shouldExist(services, share, occupant);
    if (wanted && record) return record;
    if (!wanted && !record) {
      if (pointer && stale) await dropPointer(services, pointer);
      return undefined;
    }

    const author = authorOf(SYSTEM, newOperation(), 'bucket');
    if (record) {
      await writeFile(services, {
        id: record.id,
        author,
        includeDeleted: true,
        plan: ({ version }) =>
          version === record.version
            ? { event: 'folder.deleted', facts: { deletedAt: nowIso() } }
            : undefined,
      });
      return AGAIN;
    }
    await ensureParent(services, share, path);
    const id = await reserve(services, occupant);
    if (id === undefined) return AGAIN;
    await writeFile(services, {
      id,
      author,
      createAt: place,
      includeDeleted: true,
      plan: ({ version }) => (version === 0 ? { event: 'folder.created', silent: path === '' } : undefined),
    });
    // The bucket may have changed meanwhile, so look again.
    return AGAIN;
  });
}

/** Folders are made from the top down, so a parent that exists has parents of its own. */
export async function ensureParent(services: Services, share: Share, path: string): Promise<void> {
  const parent = parentOf(path);
  if (parent === '' || (await occupantOf(services, { share: share.key, path: parent })).record) return;
  await reconcileFolder(services, share, parent);
}

/** Removes the folders above a path that nothing keeps in existence any more. */
export async function pruneFolders(services: Services, share: Share, path: string): Promise<void> {
  for (const folder of foldersAround(parentOf(path)).slice(0, -1)) {
    if (await reconcileFolder(services, share, folder)) return;
  }
}
