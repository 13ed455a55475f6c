/** What search does each minute. */

import { startJob } from '../../core/jobs/store.ts';
import { feedHead } from '../../core/relay/feed.ts';
import type { Services } from '../../core/services.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { derivedId } from '../../util/ids.ts';
import { DAY, HOUR } from '../../util/time.ts';
import { SNAPSHOT_JOB } from './job-names.ts';
import { columnsIdOf } from './schema-columns.ts';
import { currentSnapshot, readyPartOf, type Snapshot } from './snapshots.ts';
import { fullSegments } from './word-index.ts';

/** A cold start reads this many feed entries at most, give or take a minute's worth. */
const MAX_BACKLOG = 300;

/** And the first search for text reads so many segments of words. */
const MAX_LOOSE_SEGMENTS = 3;

/** In fewer rows, a field is quick to read without a column of its own. */
const ROWS_WORTH_COLUMNS = 5000;

async function isFoldDue(services: Services, snapshot: Snapshot | undefined, now: number): Promise<boolean> {
  const [head, segments] = await Promise.all([feedHead(services), fullSegments(services)]);
  const { covers = 0, at = 0 } = snapshot ?? {};
  const ready = readyPartOf(snapshot);
  if (head - covers >= MAX_BACKLOG || (head > covers && at <= now - DAY)) return true;
  if (segments.length - (ready?.segments.length ?? 0) > MAX_LOOSE_SEGMENTS) return true;
  if (!ready) return snapshot !== undefined;
  return ready.rows >= ROWS_WORTH_COLUMNS && ready.columns !== columnsIdOf(await services.config.current());
}

export async function keepUp(services: Services, now: number): Promise<void> {
  const snapshot = (await currentSnapshot(services))?.value;
  if (!(await isFoldDue(services, snapshot, now))) return;
  // One job for each snapshot to be replaced, and another each hour should that one have failed.
  const id = derivedId('snapshot', snapshot?.key ?? '', Math.floor(now / HOUR));
  await startJob(services, { id, type: SNAPSHOT_JOB, owner: SYSTEM, input: null });
}
