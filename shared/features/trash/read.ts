import type { Services } from '../../core/services.ts';
import { settingsInForce } from '../../core/settings.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import type { Config } from '../../model/config/config.ts';
import type { FileRecord } from '../../model/files/record.ts';
import { notFound } from '../../util/errors.ts';
import { DAY, MINUTE } from '../../util/time.ts';
import { isSuperseded } from '../ingest/matching/twins.ts';
import type { Deletion } from '../ingest/records/deletions.ts';

/** Another tool deletes a folder object by object. Deletes that are further apart than this are not one. */
export const LONGEST_PAUSE_MS = MINUTE;

export interface Trashed {
  deletion: Deletion;
  record: FileRecord;
}

/** What was deleted before this time has left the trash. */
export function trashBegins(services: Services, config: Config): string {
  return new Date(Date.now() - settingsInForce(services, config).trashDays * DAY).toISOString();
}

/** Those of the deletions that have not been undone or made final since, with their records. */
export async function stillTrashed(services: Services, deletions: Deletion[]): Promise<Trashed[]> {
  const records = await services.files.getMany(deletions.map(({ id }) => id));
  return deletions.flatMap((deletion) => {
    const record = records.get(deletion.id);
    return record?.deletedAt === deletion.deletedAt && !record.ignored ? [{ deletion, record }] : [];
  });
}

/** The record of a file that the viewer may read, living or in the trash. */
export async function readMaybeDeleted(services: Services, viewer: Viewer, id: string): Promise<FileRecord> {
  const record = await services.files.get(id);
  const missing = (): ReturnType<typeof notFound> => notFound('such file in the trash');
  if (!record || record.ignored || isSuperseded(record)) throw missing();
  viewer.require('read', record, missing);
  if (record.deletedAt && record.deletedAt < trashBegins(services, viewer.config)) throw missing();
  return record;
}
