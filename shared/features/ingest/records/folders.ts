import { statusOf } from '../../../aws/clients.ts';
import { MAX_ATTRIBUTES } from '../../../contract/values.ts';
import { valuesOf } from '../../../core/files/approve.ts';
import { writeFile } from '../../../core/files/write.ts';
import type { Services } from '../../../core/services.ts';
import type { Plan } from '../../../model/changes/plan.ts';
import { isMarker, markerPaths } from '../../../model/files/markers.ts';
import { foldersAround, parentOf } from '../../../model/files/paths.ts';
import { type Author, bucketAuthor, type FileState } from '../../../model/files/record.ts';
import { ignoredAt } from '../../../model/ignore/rules.ts';
import { own } from '../../../util/collections.ts';
import { AGAIN, retrying } from '../../../util/concurrency.ts';
import { headObject, holdsAnything, type ObjectFacts } from '../../objects/objects.ts';
import type { Share } from '../../objects/shares.ts';
import { applyIgnored } from './apply-ignored.ts';
import { finishArrival } from './arrivals.ts';
import { deletedNow, deletionEntries } from './deletions.ts';
import { children, dropPointer, type Occupant, occupantOf, reserve } from './pointers.ts';

export function holdsValues(folder: FileState | undefined): boolean {
  return Object.keys({ ...folder?.fields, ...folder?.attributes }).length > 0;
}

export async function isEmptyFolder(services: Services, share: Share, path: string): Promise<boolean> {
  if (await holdsAnything(services, share, path)) return false;
  const [first, markers] = await Promise.all([
    children(services, { share: share.key, path }, { pageSize: 1 }).next(),
    markersBeside(services, share, path),
  ]);
  return first.done === true && markers.length === 0;
}

export async function markersBeside(
  services: Services,
  share: Share,
  folder: string,
): Promise<{ path: string; facts: ObjectFacts }[]> {
  const found = markerPaths(folder).map(async (path) => {
    // The key beside a folder may be a file that the bucket will not show, and that is no marker.
    const object = await headObject(services, share, path).catch((error) => {
      if (statusOf(error) !== 400 && statusOf(error) !== 403) throw error;
    });
    return object && isMarker({ ...object.facts, path }) ? [{ path, facts: object.facts }] : [];
  });
  return (await Promise.all(found)).flat();
}

/** What a folder lacks of another's values. */
export function lacking(folder: FileState | undefined, source: FileState): Plan {
  const values = Object.entries(valuesOf(source)).filter(([key]) => own(folder?.fields, key) === undefined);
  const attributes = Object.entries(source.attributes).filter(
    ([name]) => own(folder?.attributes, name) === undefined,
  );
  const room = MAX_ATTRIBUTES - Object.keys(folder?.attributes ?? {}).length;
  return {
    accepted: Object.fromEntries(values),
    attributes: { set: Object.fromEntries(attributes.slice(0, room)) },
  };
}

/** A folder exists while the bucket holds anything under it, and while it or a folder in it has values. */
async function shouldExist(services: Services, share: Share, { place, record }: Occupant): Promise<boolean> {
  return place.path === '' || holdsValues(record) || !(await isEmptyFolder(services, share, place.path));
}

/** Makes a folder's record agree with the bucket, and answers it if the folder exists. */
export function reconcileFolder(
  services: Services,
  share: Share,
  path: string,
  { silent = false } = {},
): Promise<FileState | undefined> {
  const place = { share: share.key, path };
  return retrying('this folder', async () => {
    const occupant = await occupantOf(services, place);
    const { record, pointer, stale, arriving } = occupant;
    if (arriving) return finishArrival(services, occupant).then(() => AGAIN);
    const wanted = await shouldExist(services, share, occupant);
    if (wanted && record) return applyIgnored(services, record);
    if (record) return endFolder(services, record, bucketAuthor()).then(() => AGAIN);
    if (!wanted || ignoredAt(await services.config.current(), place)) {
      if (pointer && stale) await dropPointer(services, pointer);
      return undefined;
    }
    await createFolder(services, share, occupant, bucketAuthor(), { silent: silent || path === '' });
    // The bucket may have changed meanwhile, so look again.
    return AGAIN;
  });
}

/** Writes the record of a folder at a vacant path, unless another does so first. */
export async function createFolder(
  services: Services,
  share: Share,
  occupant: Occupant,
  author: Author,
  plan: Plan,
): Promise<void> {
  await ensureParent(services, share, occupant.place.path);
  const id = await reserve(services, occupant);
  if (id === undefined) return;
  await writeFile(services, {
    id,
    author,
    createAt: occupant.place,
    includeDeleted: true,
    plan: ({ version }) => (version === 0 ? { event: 'folder.created', ...plan } : undefined),
  });
}

export async function endFolder(services: Services, record: FileState, author: Author): Promise<void> {
  const plan: Plan = {
    event: 'folder.deleted',
    facts: deletedNow(services, await services.config.current()),
    silent: record.ignored,
  };
  const { file, outcome } = await writeFile(services, {
    id: record.id,
    author,
    includeDeleted: true,
    plan: ({ version }) => (version === record.version ? plan : undefined),
  });
  if (outcome === 'written') await services.state.putMany(deletionEntries(file, author));
}

/** Folders are made from the top down, so a parent that exists has parents of its own. */
export async function ensureParent(services: Services, share: Share, path: string): Promise<void> {
  const place = { share: share.key, path: parentOf(path) };
  if (place.path === '') return;
  await retrying('this folder', async () => {
    const occupant = await occupantOf(services, place);
    if (occupant.record) return undefined;
    if (occupant.arriving) await finishArrival(services, occupant);
    else {
      const ignored = ignoredAt(await services.config.current(), place);
      await createFolder(services, share, occupant, bucketAuthor(), { facts: { ignored }, silent: ignored });
    }
    return AGAIN;
  });
}

/** Removes the folders above a path that nothing keeps in existence any more. */
export async function pruneFolders(services: Services, share: Share, path: string): Promise<void> {
  for (const folder of foldersAround(parentOf(path)).slice(0, -1)) {
    // A folder that is being moved has no record where its last files still are, and must not get a new one.
    const { record } = await occupantOf(services, { share: share.key, path: folder });
    if (record && (await reconcileFolder(services, share, folder))) return;
  }
}
