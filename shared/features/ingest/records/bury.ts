import { type WriteResult, writeFile } from '../../../core/files/write.ts';
import type { Services } from '../../../core/services.ts';
import { samePlace } from '../../../model/files/paths.ts';
import type { Author, FileState } from '../../../model/files/record.ts';
import { nowIso } from '../../../util/time.ts';
import { sameObject } from '../../objects/objects.ts';
import { carryGrants } from './attachments.ts';
import { retireFingerprints } from './fingerprints.ts';

/** Whether the file is still where it was read, with the same object. Edits of values do not matter. */
export function isAsRead(file: FileState, read: FileState): boolean {
  return !file.deletedAt && samePlace(file, read) && sameObject(file, read);
}

/** Makes a file whose object is gone a tombstone, which keeps its values for 30 days. */
export async function bury(services: Services, record: FileState, author: Author): Promise<WriteResult> {
  const result = await writeFile(services, {
    id: record.id,
    author,
    includeDeleted: true,
    async plan(file) {
      if (!isAsRead(file, record)) return undefined;
      // The grants end first. After a crash in between, nothing would end them for the next file at the path.
      await carryGrants(services, author, record, undefined);
      return { event: 'file.deleted', facts: { deletedAt: nowIso() }, silent: file.ignored };
    },
  });
  if (result.outcome === 'written') await retireFingerprints(services, record);
  return result;
}
