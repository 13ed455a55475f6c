/** What search does each minute. */

import { counting } from '../../aws/metrics.ts';
import { isOver } from '../../core/jobs/job.ts';
import { startJob } from '../../core/jobs/store.ts';
import { feedHead } from '../../core/relay/feed.ts';
import type { Services } from '../../core/services.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { derivedId } from '../../util/ids.ts';
import { DAY, HOUR, MINUTE } from '../../util/time.ts';
import { type EngineState, engineState, isSameEngine, switchKey, wantedClickHouse } from './engines.ts';
import { REBUILD_SEARCH_JOB, SNAPSHOT_JOB } from './job-names.ts';
import { columnsIdOf } from './schema-columns.ts';
import { currentSnapshot, MAX_BACKLOG, readyPartOf, type Snapshot } from './snapshots.ts';
import { runTask } from './tasks.ts';
import { SWITCHING, searchWarnings, switchJob } from './warnings.ts';
import { fullSegments } from './word-index.ts';

/** The first search for text reads so many segments of words at most. */
const MAX_LOOSE_SEGMENTS = 3;

/** In fewer rows, a field is quick to read without a column of its own. */
const ROWS_WORTH_COLUMNS = 5000;

const SWITCH_AGAIN_AFTER_MS = 10 * MINUTE;

async function isFoldDue(services: Services, snapshot: Snapshot | undefined, now: number): Promise<boolean> {
  const [head, segments] = await Promise.all([feedHead(services), fullSegments(services)]);
  const { covers = 0, at = 0 } = snapshot ?? {};
  const ready = readyPartOf(snapshot);
  if (head - covers >= MAX_BACKLOG || (head > covers && at <= now - DAY)) return true;
  if (segments.length - (ready?.segments.length ?? 0) > MAX_LOOSE_SEGMENTS) return true;
  if (!ready) return snapshot !== undefined;
  return ready.rows >= ROWS_WORTH_COLUMNS && ready.columns !== columnsIdOf(await services.config.current());
}

/** One job for each thing to be replaced, and another each hour should that one have failed. */
async function startSnapshotJob(services: Services, replacing: string | number, now: number): Promise<void> {
  const id = derivedId('snapshot', replacing, Math.floor(now / HOUR));
  await startJob(services, { id, type: SNAPSHOT_JOB, owner: SYSTEM, input: null });
}

async function keepDuckDb(services: Services, now: number): Promise<void> {
  const snapshot = (await currentSnapshot(services))?.value;
  if (await isFoldDue(services, snapshot, now)) await startSnapshotJob(services, snapshot?.key ?? '', now);
}

async function keepClickHouse(services: Services, now: number): Promise<void> {
  await runTask(services, 'follow', null);
  const { exported, trouble } = await engineState(services);
  const { at = 0, covers = 0 } = exported ?? {};
  if (!trouble && at <= now - DAY && (await feedHead(services)) > covers)
    await startSnapshotJob(services, at, now);
}

async function switchIfDue(services: Services, { clickHouse }: EngineState, now: number): Promise<void> {
  const job = await switchJob(services);
  if (job && !isOver(job)) return;
  if (isSameEngine(wantedClickHouse(services), clickHouse)) {
    if (job) await services.state.delete(switchKey);
    return;
  }
  if (job && job.status !== 'succeeded' && job.startedAt > now - SWITCH_AGAIN_AFTER_MS) return;
  const id = derivedId('switch', job?.id ?? '', clickHouse?.prefix ?? '', Math.floor(now / MINUTE));
  await services.state.put(switchKey, { job: id, at: now });
  await startJob(services, { id, type: REBUILD_SEARCH_JOB, owner: SYSTEM, input: null });
}

export async function keepUp(services: Services, now: number): Promise<void> {
  const engine = await engineState(services);
  await switchIfDue(services, engine, now);
  await (engine.clickHouse ? keepClickHouse(services, now) : keepDuckDb(services, now));
  const warnings = (await searchWarnings(services, now)).filter(({ code }) => code !== SWITCHING);
  if (warnings.length === 0) return;
  services.log.warn('Search needs attention.', { warnings, ...counting(services, 'searchWarnings', 1) });
}
