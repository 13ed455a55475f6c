import type { Services } from '../../core/services.ts';
import type { FileRecord } from '../../model/files/record.ts';
import { isSuperseded } from '../ingest/matching/twins.ts';
import { deletionEntries } from '../ingest/records/deletions.ts';

/** Lists tombstones in the trash. A delete does so itself, but its function may die first, and a backup brings some. */
export function noteDeletions(services: Services, records: FileRecord[]): Promise<void> {
  const entries = records
    .filter((record) => record.change.event.endsWith('.deleted') && !isSuperseded(record))
    .flatMap((record) => {
      const { source, by, details } = record.change;
      return deletionEntries(record, { source, by, job: details?.job as string | undefined });
    });
  return services.state.putMany(entries);
}
