import { type Partition, partition, type StateKey, singleItem } from '../../../aws/keys.ts';
import type { StateEntry } from '../../../aws/state-table.ts';
import type { Services } from '../../../core/services.ts';
import { settingsInForce } from '../../../core/settings.ts';
import { endOf, TOMBSTONE_DAYS } from '../../../core/storage/file-table.ts';
import type { Config } from '../../../model/config/config.ts';
import type { Place } from '../../../model/files/paths.ts';
import type { Author, Facts, FileState, StoredObject } from '../../../model/files/record.ts';
import { derivedId } from '../../../util/ids.ts';
import { DAY } from '../../../util/time.ts';

/** That a file or folder was deleted. It is still in the trash if its record has the same `deletedAt`. */
export interface Deletion extends Pick<Author, 'source' | 'by'> {
  id: string;
  path: string;
  deletedAt: string;
  /** The job that deleted it, with the rest of a folder. */
  job?: string;
}

/** By time. */
export function deletionsIn(share: string): Partition<Deletion> {
  return partition('trash', share);
}

export function positionOf({ deletedAt, id }: Pick<Deletion, 'deletedAt' | 'id'>): string {
  return `${deletedAt}#${id}`;
}

/** The facts that make a file a tombstone, which lasts at least as long as the trash holds it. */
export function deletedNow(services: Services, config: Config): Pick<Facts, 'deletedAt' | 'keptUntil'> {
  const { trashDays } = settingsInForce(services, config);
  const now = Date.now();
  const keptUntil = trashDays > TOMBSTONE_DAYS ? new Date(now + trashDays * DAY).toISOString() : undefined;
  return { deletedAt: new Date(now).toISOString(), keptUntil };
}

/** A tombstone's entry in the trash, if it is to have one. */
export function deletionEntries(
  file: FileState,
  { source, by, job }: Pick<Deletion, 'source' | 'by' | 'job'>,
): StateEntry<Deletion>[] {
  const { id, share, path, deletedAt, ignored } = file;
  if (!deletedAt || ignored) return [];
  const value = { id, path, deletedAt, source, by, job };
  return [{ key: deletionsIn(share).key(positionOf(value)), value, expiresAt: endOf(file) }];
}

/** The objects that a file's moves could not delete. Each has become another file's. */
export function disownedBy(file: string): Partition<StoredObject> {
  return partition('disowned', file);
}

/** Says that one file has followed another at a path with no delete marker between their versions. */
export function sharedPathKey({ share, path }: Place): StateKey<true> {
  return singleItem('shared-path', share, derivedId(path));
}
