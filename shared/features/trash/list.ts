import type { DeletedFile, TrashQuery } from '../../contract/trash.ts';
import { presentFiles } from '../../core/files/present.ts';
import type { Services } from '../../core/services.ts';
import { reaches, type Viewer } from '../../model/access/viewer.ts';
import { isFolderPath } from '../../model/files/paths.ts';
import { notFound } from '../../util/errors.ts';
import { decodeCursor, encodeCursor, type Page, TextCursor, toPage } from '../../util/pages.ts';
import { compareText } from '../../util/text.ts';
import { SECOND } from '../../util/time.ts';
import { type Deletion, deletionsIn, positionOf } from '../ingest/records/deletions.ts';
import { requireShare, sharesOf } from '../objects/shares.ts';
import { includeEarlierDeletes } from './earlier-deletes.ts';
import { LONGEST_PAUSE_MS, stillTrashed, type Trashed, trashBegins } from './read.ts';

const READ_AT_ONCE = 500;
const BUDGET_MS = 10 * SECOND;

type InShare = Deletion & { share: string };

function sharesFor(services: Services, viewer: Viewer, { share, folder }: TrashQuery): string[] {
  const isReached = (key: string): boolean => reaches(viewer, { share: key, path: folder });
  if (share === undefined)
    return sharesOf(services, viewer.config)
      .map(({ key }) => key)
      .filter(isReached);
  if (!isReached(share)) throw notFound('such folder');
  return [requireShare(services, viewer.config, share).key];
}

async function readDeletions(
  services: Services,
  shares: string[],
  range: { after: string; before: string | undefined },
): Promise<InShare[]> {
  const lists = shares.map(async (share) => {
    const stored = await services.state.query(deletionsIn(share), {
      ...range,
      descending: true,
      limit: READ_AT_ONCE,
    });
    return stored.map(({ value }) => ({ ...value, share }));
  });
  const all = (await Promise.all(lists)).flat();
  return all.sort((left, right) => compareText(positionOf(right), positionOf(left))).slice(0, READ_AT_ONCE);
}

/** A folder also ends when its last file is moved out. That is no delete, and it is not listed. */
async function wasEmptiedByDeletes(
  services: Services,
  { deletion, record }: Trashed,
): Promise<Deletion | undefined> {
  const after = new Date(Date.parse(deletion.deletedAt) - LONGEST_PAUSE_MS).toISOString();
  const range = { after, before: `${deletion.deletedAt}~`, descending: true, limit: READ_AT_ONCE };
  const earlier = (await services.state.query(deletionsIn(record.share), range)).map(({ value }) => value);
  const last = earlier.find(({ path }) => path.startsWith(record.path) && !isFolderPath(path));
  // Someone who deletes a folder's only file has not deleted the folder.
  return last && (last.job !== undefined || last.source === 'bucket') ? last : undefined;
}

async function describe(services: Services, viewer: Viewer, found: Trashed[]): Promise<DeletedFile[]> {
  const files = await presentFiles(
    services,
    viewer,
    found.map(({ record }) => record),
  );
  return files.map((file, index) => {
    const { deletedAt, by } = (found[index] as Trashed).deletion;
    return { ...file, deletedAt, deletedBy: by };
  });
}

export async function listTrash(
  services: Services,
  viewer: Viewer,
  query: TrashQuery,
): Promise<Page<DeletedFile>> {
  const shares = sharesFor(services, viewer, query);
  let before = decodeCursor(query.cursor, TextCursor);
  await includeEarlierDeletes(services);
  const after = trashBegins(services, viewer.config);
  const deadline = Date.now() + BUDGET_MS;
  const found: Trashed[] = [];
  do {
    const read = await readDeletions(services, shares, { after, before });
    const wanted = read.filter((each) => each.path.startsWith(query.folder) && viewer.has('read', each));
    for (const trashed of await stillTrashed(services, wanted)) {
      if (found.length > query.limit) break;
      const { deletion, record } = trashed;
      const endedByItself = record.kind === 'folder' && deletion.source === 'bucket';
      const cause = endedByItself ? await wasEmptiedByDeletes(services, trashed) : deletion;
      if (cause) found.push({ record, deletion: { ...deletion, by: cause.by } });
    }
    const last = read[READ_AT_ONCE - 1];
    before = last && positionOf(last);
  } while (before && found.length <= query.limit && Date.now() < deadline);

  const page = toPage(await describe(services, viewer, found), query.limit, positionOf);
  return { ...page, nextCursor: page.nextCursor ?? (before ? encodeCursor(before) : null) };
}
