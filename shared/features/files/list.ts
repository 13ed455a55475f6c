import type { File } from '../../contract/files.ts';
import { presentFiles } from '../../core/files/present.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { reaches } from '../../model/access/viewer.ts';
import type { Place } from '../../model/files/paths.ts';
import type { FileRecord } from '../../model/files/record.ts';
import { notFound } from '../../util/errors.ts';
import type { Page, PageRequest } from '../../util/pages.ts';
import { decodeCursor, TextCursor, toPage } from '../../util/pages.ts';
import { children } from '../ingest/records/pointers.ts';
import { requireShare } from '../objects/shares.ts';
import { grantedChildren } from './granted-children.ts';

export async function listFolder(
  services: Services,
  viewer: Viewer,
  folder: Place,
  { limit, cursor }: PageRequest,
): Promise<Page<File>> {
  if (!reaches(viewer, folder)) throw notFound('such folder');
  requireShare(services, viewer.config, folder.share);

  const found: FileRecord[] = [];
  const range = { after: decodeCursor(cursor, TextCursor), pageSize: limit + 1 };
  const candidates = viewer.has('read', folder)
    ? children(services, folder, range)
    : grantedChildren(services, viewer, folder, range);
  for await (const child of candidates) {
    if (!child.ignored && viewer.has('read', child)) found.push(child);
    if (found.length > limit) break;
  }
  return toPage(await presentFiles(services, viewer, found), limit, ({ path }) =>
    path.slice(folder.path.length),
  );
}
