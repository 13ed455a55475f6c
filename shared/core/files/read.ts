import type { Viewer } from '../../model/access/viewer.ts';
import type { FileRecord } from '../../model/files/record.ts';
import { notFound } from '../../util/errors.ts';
import type { Services } from '../services.ts';

/** The living file with this id, if the viewer may read it. */
export async function readFile(services: Services, viewer: Viewer, id: string): Promise<FileRecord> {
  return requireReadable(viewer, await services.files.get(id));
}

export function requireReadable(viewer: Viewer, record: FileRecord | undefined): FileRecord {
  if (!record || record.deletedAt || record.ignored) throw notFound('such file');
  viewer.require('read', record);
  return record;
}
