import type { Services } from '../../../core/services.ts';
import type { Config } from '../../../model/config/config.ts';
import { grants } from '../../../model/config/people.ts';
import { foldersAround, isFolderPath, type Place, parentOf, placeOf } from '../../../model/files/paths.ts';
import { bucketAuthor, type FileRecord } from '../../../model/files/record.ts';
import { assignments } from '../../../model/schema/catalog.ts';
import { nearestAssignment } from '../../../model/schema/layout.ts';
import { AGAIN, retrying } from '../../../util/concurrency.ts';
import { holdsAnything } from '../../objects/objects.ts';
import { requireShare, type Share } from '../../objects/shares.ts';
import { offerValues } from '../reconcile/successors.ts';
import { bringTo, finishArrival } from '../records/arrivals.ts';
import { copyAssignments, movedAlong } from '../records/attachments.ts';
import { supersede } from '../records/bury.ts';
import { ensureParent, holdsValues, pruneFolders } from '../records/folders.ts';
import { movedOutOf } from '../records/moved-out.ts';
import { children, occupantOf } from '../records/pointers.ts';
import { findNewNames } from './detect.ts';
import { tellOfGrants } from './tell.ts';

const PAGE = 100;

function isBelow(place: Place, folder: Place): boolean {
  return place.share === folder.share && isFolderPath(place.path) && place.path.startsWith(folder.path);
}

/** The records of the folders in a folder, deepest first, or nothing while a file's record is still among them. */
async function emptyFoldersIn(services: Services, folder: Place): Promise<FileRecord[] | undefined> {
  const found: FileRecord[] = [];
  for await (const child of children(services, folder, { pageSize: PAGE })) {
    if (child.kind === 'file' && child.ignored) continue;
    const below = child.kind === 'folder' ? await emptyFoldersIn(services, child) : undefined;
    if (!below) return undefined;
    found.push(...below, child);
  }
  return found;
}

/** The folder's record takes the place of the one that was made for the first file that came. */
async function moveRecord(services: Services, folder: FileRecord, to: Place): Promise<void> {
  await ensureParent(services, requireShare(services, await services.config.current(), to.share), to.path);
  await retrying('this folder', async () => {
    const [{ record: source }, occupant] = await Promise.all([
      occupantOf(services, folder),
      occupantOf(services, to),
    ]);
    if (source?.id !== folder.id) return undefined;
    if (occupant.record && holdsValues(occupant.record))
      return offerValues(services, occupant.record.id, source);
    const change = {
      author: bucketAuthor(),
      event: 'folder.moved' as const,
      details: { from: placeOf(source) },
    };
    if (occupant.record) await supersede(services, occupant.record);
    else if (occupant.arriving) await finishArrival(services, occupant);
    else if (!occupant.reserved) await bringTo(services, occupant, source, change);
    return AGAIN;
  });
}

/** Whoever can write to the bucket must not put a category in the place of one that governs the destination. */
function mayTakeCategories(config: Config, from: Place, to: Place): boolean {
  const governing = nearestAssignment(config, to.share, to.path)?.category;
  return (
    governing === undefined ||
    governing === nearestAssignment(config, from.share, parentOf(from.path))?.category
  );
}

async function followFolder(services: Services, share: Share, from: Place): Promise<void> {
  const [config, { record }] = await Promise.all([services.config.current(), occupantOf(services, from)]);
  const hasCategory = config.all(assignments).some((each) => isBelow(each, from));
  const hasGrants = config.all(grants).some((each) => isBelow(each, from));
  if (!(record || hasCategory || hasGrants) || (await holdsAnything(services, share, from.path))) return;
  const below = await emptyFoldersIn(services, from);
  if (!below) return;

  const { places, isSure } = await findNewNames(services, from);
  const [to] = places;
  if (!isSure || !to) {
    for (const place of record && holdsValues(record) ? places : []) {
      const { record: candidate } = await occupantOf(services, place);
      if (candidate && record) await offerValues(services, candidate.id, record);
    }
    return;
  }
  // The old path keeps its category too: the same calls empty a folder that is to get further files.
  if (hasCategory && mayTakeCategories(config, from, to)) {
    await services.config.change(null, (edit) => copyAssignments(edit, { user: null }, from, to));
  }
  for (const folder of [...below, ...(record ? [record] : [])].filter(holdsValues)) {
    await moveRecord(services, folder, placeOf(movedAlong(folder, from, to)));
    await pruneFolders(services, share, folder.path);
  }
  if (hasGrants) await tellOfGrants(services, from, to);
  await services.state.deleteMany((await services.state.query(movedOutOf(from))).map(({ key }) => key));
}

/**
 * S3 has no folders, so another tool renames one by moving each file. Once the last has left a folder at or above
 * this path, its own values and its category follow them.
 */
export async function followRenames(services: Services, share: Share, path: string): Promise<void> {
  const folders = foldersAround(path)
    .slice(0, -1)
    .map((folder) => ({ share: share.key, path: folder }));
  const moves = await Promise.all(
    folders.map((folder) => services.state.query(movedOutOf(folder), { limit: 1 })),
  );
  for (const folder of folders.filter((_folder, index) => moves[index]?.length).reverse()) {
    await followFolder(services, share, folder);
  }
}
