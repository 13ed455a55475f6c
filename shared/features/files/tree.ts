import type { FolderNode, FolderTree, TreeQuery } from '../../contract/folders.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { reaches } from '../../model/access/viewer.ts';
import { unknownField } from '../../model/changes/change-values.ts';
import { presentValue } from '../../model/field-types/field-values.ts';
import { isFolderPath, nameOf, type Place } from '../../model/files/paths.ts';
import type { FileState } from '../../model/files/record.ts';
import { entriesOf } from '../../model/values/value.ts';
import { own } from '../../util/collections.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { invalid, notFound } from '../../util/errors.ts';
import { compareText } from '../../util/text.ts';
import { reconcileFolder } from '../ingest/records/folders.ts';
import { occupantsOf, pointersIn } from '../ingest/records/pointers.ts';
import { requireShare } from '../objects/shares.ts';
import { search } from '../search/search.ts';
import { grantedChildren } from './granted-children.ts';

const MAX_FOLDERS = 2000;

/** A folder with more children than this is asked of search, which counts without reading each. */
const MAX_READ = 300;

const byName = new Intl.Collator('en', { numeric: true });

interface Contents {
  folders: FileState[];
  fileCount: number;
}

function isShown(viewer: Viewer, file: FileState): boolean {
  return !file.ignored && (file.kind === 'folder' ? reaches(viewer, file) : viewer.has('read', file));
}

function contentsAmong(viewer: Viewer, records: FileState[]): Contents {
  const shown = records.filter((record) => isShown(viewer, record));
  const folders = shown.filter(({ kind }) => kind === 'folder');
  return { folders, fileCount: shown.length - folders.length };
}

async function readLarge(services: Services, viewer: Viewer, folder: Place): Promise<Contents> {
  const level = '*/'.repeat(folder.path.split('/').length - 1);
  const scope = { share: folder.share, folder: folder.path };
  const { total } = await search(services, viewer, {
    ...scope,
    filter: { $path: { _glob: `${level}*` } },
    limit: 0,
  });
  const ids: string[] = [];
  let cursor: string | undefined;
  do {
    const filter = { $kind: { _eq: 'folder' }, $path: { _glob: `${level}*/` } };
    const page = await search(services, viewer, { ...scope, filter, limit: 1000, cursor });
    ids.push(...page.items.map(({ id }) => id));
    cursor = page.nextCursor ?? undefined;
  } while (cursor && ids.length <= MAX_FOLDERS);
  const records = [...(await services.files.getMany(ids)).values()];
  const isChild = ({ path, deletedAt }: FileState): boolean =>
    !deletedAt && isFolderPath(path) && path.startsWith(folder.path);
  return {
    folders: records.filter((record) => isChild(record) && isShown(viewer, record)),
    fileCount: total,
  };
}

async function contentsOf(services: Services, viewer: Viewer, folder: Place): Promise<Contents> {
  if (!viewer.has('read', folder)) {
    return contentsAmong(
      viewer,
      await Array.fromAsync(grantedChildren(services, viewer, folder, { pageSize: MAX_READ })),
    );
  }
  const pointers = await pointersIn(services, folder, { limit: MAX_READ + 1 });
  if (pointers.length > MAX_READ) return readLarge(services, viewer, folder);
  const occupants = await occupantsOf(services, folder, pointers);
  return contentsAmong(
    viewer,
    occupants.flatMap(({ record }) => record ?? []),
  );
}

function sortValueOf(viewer: Viewer, folder: FileState, key: string): string | number | undefined {
  const [entry] = viewer.has('read', folder) ? entriesOf(own(folder.fields, key)) : [];
  const field = viewer.fields.get(key);
  if (entry === undefined) return undefined;
  if (field?.type === 'select')
    return field.options.findIndex((option) => (typeof option === 'string' ? option : option.key) === entry);
  if (typeof entry === 'object') return typeof entry.amount === 'number' ? entry.amount : undefined;
  return typeof entry === 'boolean' ? Number(entry) : entry;
}

/** Folders without the value come last in either direction, and equals go by name. */
function ordering(viewer: Viewer, sort: string): (left: FileState, right: FileState) => number {
  const [key, direction] = [sort.replace(/^-/, ''), sort.startsWith('-') ? -1 : 1];
  const names = (left: FileState, right: FileState): number =>
    byName.compare(nameOf(left.path), nameOf(right.path)) || compareText(left.path, right.path);
  return (left, right) => {
    if (key === '$name') return direction * names(left, right);
    const [first, second] = [sortValueOf(viewer, left, key), sortValueOf(viewer, right, key)];
    if (first === undefined || second === undefined) {
      return Number(first === undefined) - Number(second === undefined) || names(left, right);
    }
    const order = typeof first === 'number' ? first - Number(second) : byName.compare(first, String(second));
    return direction * order || names(left, right);
  };
}

function nodeOf(services: Services, viewer: Viewer, folder: FileState, keys: string[]): FolderNode {
  const values = keys.flatMap((key) => {
    const [field, value] = [viewer.fields.get(key), own(folder.fields, key)];
    const isShown = field && value !== undefined && viewer.has('read', folder);
    return isShown ? [[key, presentValue(field, value, services.environment.url)]] : [];
  });
  const { id, share, path } = folder;
  return {
    id,
    share,
    path,
    name: nameOf(path),
    fields: Object.fromEntries(values),
    fileCount: 0,
    folderCount: 0,
  };
}

/** Reads level by level, so that a tree which is too large loses its deepest parts first. */
export async function readTree(services: Services, viewer: Viewer, query: TreeQuery): Promise<FolderTree> {
  const { depth, sort } = query;
  const place = { share: query.share, path: query.path };
  if (!reaches(viewer, place)) throw notFound('such folder');
  const keys = query.fields
    .split(',')
    .map((key) => key.trim())
    .filter(Boolean);
  const named = [...keys, sort.replace(/^-/, '')];
  const unknown = named.filter((key) => key !== '$name' && !viewer.fields.has(key));
  if (unknown.length > 0)
    throw invalid(
      'unknown_field',
      unknown.map((key) => unknownField(viewer, key)),
    );
  const top = await reconcileFolder(services, requireShare(services, viewer.config, place.share), place.path);
  if (!top || top.ignored) throw notFound('such folder');

  const root = nodeOf(services, viewer, top, keys);
  let [level, room, truncated] = [[root], MAX_FOLDERS, false];
  for (let reached = 0; level.length > 0; reached++) {
    const contents = await mapConcurrently(level, 16, async (node) => ({
      node,
      ...(await contentsOf(services, viewer, node)),
    }));
    level = [];
    for (const { node, folders, fileCount } of contents) {
      Object.assign(node, { fileCount, folderCount: folders.length });
      if (reached === depth) continue;
      truncated ||= folders.length > room;
      if (room === 0 && folders.length > 0) continue;
      node.folders = folders
        .sort(ordering(viewer, sort))
        .slice(0, room)
        .map((folder) => nodeOf(services, viewer, folder, keys));
      room -= node.folders.length;
      level.push(...node.folders);
    }
  }
  return { ...root, truncated };
}
