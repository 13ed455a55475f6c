import type { Services } from '../../core/services.ts';
import type { FileRecord } from '../../model/files/record.ts';
import { nowIso } from '../../util/time.ts';
import { threadOf, timeKey } from './store.ts';

/** A file that is removed from the trash for good takes its comments with it. */
export async function removeThreads(services: Services, records: FileRecord[]): Promise<void> {
  for (const { id, deletedAt, keptUntil } of records) {
    if (!deletedAt || keptUntil === undefined || keptUntil > nowIso()) continue;
    const thread = await services.state.query(threadOf(id));
    await services.state.deleteMany(thread.map(({ value }) => timeKey(id, value.id)));
    await services.state.deleteMany(thread.map(({ key }) => key));
  }
}
