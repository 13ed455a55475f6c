import { type Partition, partition } from '../../aws/keys.ts';
import { historyEntry, historyOf, type StoredHistory } from '../../core/files/history.ts';
import { JOB_KEPT_MS } from '../../core/jobs/store.ts';
import type { Services } from '../../core/services.ts';
import type { FileRecord } from '../../model/files/record.ts';
import { AGAIN, retrying } from '../../util/concurrency.ts';
import { sortable } from '../../util/text.ts';

/** The versions of a file that an undo has cancelled, its own among them. */
function undoneOf(file: string): Partition<number> {
  return partition('undone', file);
}

export function noteUndone(services: Services, file: string, versions: number[]): Promise<void> {
  const expiresAt = Date.now() + JOB_KEPT_MS;
  return services.state.putMany(
    versions.map((value) => ({ key: undoneOf(file).key(sortable(value)), value, expiresAt })),
  );
}

/** A file's changes after a version, but for those that were undone. History lags a moment behind a write. */
export async function changesSince(
  services: Services,
  record: FileRecord,
  version: number,
): Promise<StoredHistory[]> {
  if (record.version <= version) return [];
  const range = { after: sortable(version), before: sortable(record.version) };
  const between = await retrying('the history of a file', async () => {
    const stored = await services.state.query(historyOf(record.id), range);
    return stored.length === record.version - version - 1 ? stored : AGAIN;
  });
  const undone = new Set((await services.state.query(undoneOf(record.id))).map(({ value }) => value));
  return [...between, historyEntry(record)]
    .map(({ value }) => value)
    .filter((entry) => !undone.has(entry.version));
}
