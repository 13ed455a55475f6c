import { type WriteResult, writeFile } from '../../../core/files/write.ts';
import type { Services } from '../../../core/services.ts';
import { samePlace } from '../../../model/files/paths.ts';
import { type Author, bucketAuthor, type FileState } from '../../../model/files/record.ts';
import { nowIso } from '../../../util/time.ts';
import { sameObject } from '../../objects/objects.ts';
import { carryGrants } from './attachments.ts';
import { deletedNow, deletionEntries } from './deletions.ts';
import { noteDeparture } from './departures.ts';
import { retireFingerprints } from './fingerprints.ts';

/** Whether the file is still where it was read, with the same object. Edits of values do not matter. */
export function isAsRead(file: FileState, read: FileState): boolean {
  return !file.deletedAt && samePlace(file, read) && sameObject(file, read);
}

/** Makes a file whose object is gone a tombstone, and lists it in the trash. `job` deletes its whole folder. */
export async function bury(
  services: Services,
  record: FileState,
  author: Author,
  job?: string,
): Promise<WriteResult> {
  const result = await writeFile(services, {
    id: record.id,
    author,
    includeDeleted: true,
    latestConfig: true,
    async plan(file, { config }) {
      if (!isAsRead(file, record)) return undefined;
      // The grants end first. After a crash in between, nothing would end them for the next file at the path.
      await carryGrants(services, author, record, undefined, config);
      const details = job ? { job } : undefined;
      const ignored = file.missingSince ? undefined : file.ignored;
      const facts = { ...deletedNow(services, config), ignored, missingSince: undefined };
      return { event: 'file.deleted', details, facts, silent: ignored };
    },
  });
  if (result.outcome === 'written') {
    await Promise.all([
      retireFingerprints(services, result.file),
      noteDeparture(services, result.file, record, 'deleted'),
      services.state.putMany(deletionEntries(result.file, { ...author, job })),
    ]);
  }
  return result;
}

/** Ends a record that should not have been made, with no event and no place in the trash, unless it has changed. */
export async function supersede(services: Services, { id, kind, version }: FileState): Promise<boolean> {
  const plan = {
    event: `${kind}.deleted` as const,
    silent: true,
    details: { superseded: true },
    facts: { deletedAt: nowIso() },
  };
  const { outcome } = await writeFile(services, {
    id,
    author: bucketAuthor(),
    includeDeleted: true,
    plan: (file) => (file.version === version ? plan : undefined),
  });
  return outcome === 'written';
}
