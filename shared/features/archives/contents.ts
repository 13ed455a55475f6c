import type { ArchiveRequest } from '../../contract/archives.ts';
import type { JobError } from '../../contract/jobs.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import type { Place } from '../../model/files/paths.ts';
import type { FileRecord } from '../../model/files/record.ts';
import { chunks } from '../../util/collections.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { Problem } from '../../util/errors.ts';
import { compareText } from '../../util/text.ts';
import { children } from '../ingest/records/pointers.ts';
import { ask } from '../search/query.ts';
import { selectionOf } from '../search/search.ts';
import { pathsInZip } from './names.ts';
import type { ZipEntry } from './zip.ts';

const MAX_ITEMS = 20_000;
const MAX_GIGABYTES = 100;
const PAGE_SIZE = 1000;

export type ArchiveInput = ArchiveRequest & { at: number };

/** A file or folder as it was when the archive was begun. */
export interface Item extends ZipEntry, Place {
  id: string;
  etag: string | undefined;
}

export interface Contents {
  title: string;
  items: Item[];
}

function requireFew(count: number): void {
  if (count <= MAX_ITEMS) return;
  const most = MAX_ITEMS.toLocaleString('en');
  throw new Problem(422, 'too_many_files', `A ZIP holds at most ${most} files and folders. Choose fewer.`);
}

async function idsFound(services: Services, viewer: Viewer, input: ArchiveInput): Promise<string[]> {
  const query = { where: selectionOf(viewer, input, input.at), fresh: input.fresh ?? [], limit: PAGE_SIZE };
  const found: string[] = [];
  for (;;) {
    const { ids, total } = await ask(services, 'ids', { ...query, after: found.at(-1) });
    requireFew(total);
    found.push(...ids);
    if (ids.length < PAGE_SIZE) return found;
  }
}

function itemOf({ id, share, path, size, etag, modifiedAt, kind }: FileRecord): Item {
  return { id, share, path, size: kind === 'file' ? size : 0, etag, modifiedAt, name: path };
}

/** Adds all that lies below the folders among these records. */
async function addBelow(services: Services, items: Map<string, Item>): Promise<void> {
  const isFolder = ({ path }: Item): boolean => path === '' || path.endsWith('/');
  let folders = [...items.values()].filter(isFolder);
  while (folders.length > 0) {
    const added: Item[] = [];
    await mapConcurrently(folders, 8, async (folder) => {
      for await (const child of children(services, folder, { pageSize: PAGE_SIZE })) {
        if (child.ignored || items.has(child.id)) continue;
        const item = itemOf(child);
        items.set(item.id, item);
        added.push(item);
        requireFew(items.size);
      }
    });
    folders = added.filter(isFolder);
  }
}

/** What goes into the archive, in the order of the paths, and which of the files asked for cannot. */
export async function listContents(
  services: Services,
  viewer: Viewer,
  input: ArchiveInput,
): Promise<{ contents: Contents; errors: JobError[] }> {
  const ids = [...new Set(input.ids ?? (await idsFound(services, viewer, input)))];
  const found = new Map<string, Item>();
  for (const page of chunks(ids, PAGE_SIZE)) {
    for (const file of (await services.files.getMany(page)).values()) {
      if (!file.deletedAt && !file.ignored && viewer.has('read', file)) found.set(file.id, itemOf(file));
    }
  }
  // A search may be behind, and what it names that the caller did not is no error of theirs.
  const missing = input.ids ? ids.filter((id) => !found.has(id)) : [];
  if (input.ids) await addBelow(services, found);

  const items = [...found.values()].sort((left, right) =>
    compareText(`${left.share}/${left.path}`, `${right.share}/${right.path}`),
  );
  if (items.length === 0) throw new Problem(404, 'not_found', 'There is no such file to put into a ZIP.');
  if (items.reduce((sum, { size }) => sum + size, 0) > MAX_GIGABYTES * 1e9) {
    throw new Problem(422, 'too_large', `A ZIP holds at most ${MAX_GIGABYTES} GB. Choose fewer files.`);
  }
  const { paths, title } = pathsInZip(items);
  return {
    contents: { title, items: items.map((item, index) => ({ ...item, name: paths[index] ?? item.id })) },
    errors: missing.map((file) => ({ file, code: 'not_found', detail: 'There is no such file.' })),
  };
}
