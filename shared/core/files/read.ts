import type { File } from '../../contract/files.ts';
import { requireShare } from '../../features/buckets/shares.ts';
import { reconcile } from '../../features/ingest/reconcile/reconcile.ts';
import { children } from '../../features/ingest/records/pointers.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { isWithin, type Place } from '../../model/files/paths.ts';
import type { FileRecord, FileState } from '../../model/files/record.ts';
import { notFound } from '../../util/errors.ts';
import { decodeCursor, type Page, type PageRequest, TextCursor, toPage } from '../../util/pages.ts';
import type { Services } from '../services.ts';
import { presentFiles } from './present.ts';

/** The living file with this id, if the viewer may read it. */
export async function readFile(services: Services, viewer: Viewer, id: string): Promise<FileRecord> {
  const record = await services.files.get(id);
  if (!record || record.deletedAt || record.ignored) throw notFound('such file');
  viewer.require('read', record);
  return record;
}

/** Asks the bucket too, so that an object whose event is still on its way is found. */
export async function lookUpFile(services: Services, viewer: Viewer, place: Place): Promise<FileState> {
  viewer.require('read', place);
  const file = await reconcile(services, requireShare(services, viewer.config, place.share), place.path);
  if (!file || file.ignored) throw notFound('such file');
  return file;
}

/** Whether the viewer may read a folder, or anything in it. */
export function reaches(viewer: Viewer, folder: Place): boolean {
  return (
    viewer.has('read', folder) ||
    viewer.grants.some(({ share, path }) => share === folder.share && isWithin(path, folder.path))
  );
}

export async function listFolder(
  services: Services,
  viewer: Viewer,
  folder: Place,
  { limit, cursor }: PageRequest,
): Promise<Page<File>> {
  if (!reaches(viewer, folder)) throw notFound('such folder');
  requireShare(services, viewer.config, folder.share);

  const found: FileRecord[] = [];
  const after = decodeCursor(cursor, TextCursor);
  for await (const child of children(services, folder, { after, pageSize: limit + 1 })) {
    if (!child.ignored && viewer.has('read', child)) found.push(child);
    if (found.length > limit) break;
  }
  return toPage(await presentFiles(services, viewer, found), limit, ({ path }) =>
    path.slice(folder.path.length),
  );
}
