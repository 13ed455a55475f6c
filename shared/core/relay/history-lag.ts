import type { FileRecord } from '../../model/files/record.ts';
import { sortable } from '../../util/text.ts';
import { HOUR } from '../../util/time.ts';
import { historyOf } from '../files/history.ts';
import type { Services } from '../services.ts';

/** After this long the stream has given a change up, and it lies among the dead letters. */
const RELAYED_WITHIN_MS = 13 * HOUR;

export function mayBeInStream(changedAt: string): boolean {
  return Date.parse(changedAt) > Date.now() - RELAYED_WITHIN_MS;
}

/** How many of these records the relay has yet to reach. A probe may miss their shard, and this cannot. */
export async function countUnrelayed(services: Services, records: FileRecord[]): Promise<number> {
  const recent = records.filter(({ change }) => mayBeInStream(change.at));
  const entries = await services.state.getMany(
    recent.map(({ id, version }) => historyOf(id).key(sortable(version))),
  );
  return entries.filter((entry) => !entry).length;
}
