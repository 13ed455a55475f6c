import { historyEntry, historyOf, type StoredHistory } from '../../core/files/history.ts';
import { mayBeInStream } from '../../core/relay/history-lag.ts';
import { listParked } from '../../core/relay/parked.ts';
import type { Services } from '../../core/services.ts';
import type { FileRecord } from '../../model/files/record.ts';
import { poll } from '../../util/concurrency.ts';
import { Problem } from '../../util/errors.ts';
import { quote, sortable } from '../../util/text.ts';

const VERSIONS_AT_ONCE = 200;

async function readAfter(services: Services, record: FileRecord, version: number): Promise<StoredHistory[]> {
  const range = { after: sortable(version), before: sortable(record.version), limit: VERSIONS_AT_ONCE };
  const earlier = version + 1 < record.version ? await services.state.query(historyOf(record.id), range) : [];
  const latest = earlier.length < VERSIONS_AT_ONCE && version < record.version ? [historyEntry(record)] : [];
  return [...earlier, ...latest].map(({ value }) => value);
}

/** The next entries of a file's history, with none left out that the relay has yet to write. */
export async function versionsAfter(
  services: Services,
  record: FileRecord,
  version: number,
  deadline: number,
): Promise<StoredHistory[]> {
  const afterGap = (entries: StoredHistory[]): StoredHistory | undefined =>
    entries.find((entry, index) => entry.version !== version + index + 1);
  const read = (): Promise<StoredHistory[]> => readAfter(services, record, version);
  const isDone = (entries: StoredHistory[]): boolean => {
    const next = afterGap(entries);
    return !next || !mayBeInStream(next.at);
  };
  const entries = await poll(await read(), read, { isDone, deadline });
  if (!afterGap(entries)) return entries;

  const lacks = `The history of ${quote(record.path)} lacks changes`;
  if ((await listParked(services)).length > 0) {
    throw new Problem(
      409,
      'history_incomplete',
      `${lacks}. Redrive the relay's dead letters, and try again.`,
    );
  }
  // An old gap that no dead letter explains came with a restored backup, and waiting will not close it.
  if (isDone(entries)) return entries;
  throw new Problem(429, 'busy', `${lacks} that are still on their way. Try again.`);
}
