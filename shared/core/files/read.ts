import type { Viewer } from '../../model/access/viewer.ts';
import type { FileRecord } from '../../model/files/record.ts';
import { notFound } from '../../util/errors.ts';
import type { Services } from '../services.ts';

/** The living file with this id, if the viewer may read it. */
export async function readFile(services: Services, viewer: Viewer, id: string): Promise<FileRecord> {
  const record = await services.files.get(id);
  if (!record || record.deletedAt || record.ignored) throw notFound('such file');
  viewer.require('read', record);
  return record;
}
