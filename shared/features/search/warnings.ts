/** What an admin should know about search before it stops answering. */

import type { Warning } from '../../contract/common.ts';
import { isOver, type StoredJob } from '../../core/jobs/job.ts';
import { jobKey } from '../../core/jobs/store.ts';
import { feedHead } from '../../core/relay/feed.ts';
import type { Services } from '../../core/services.ts';
import { GIGABYTE } from '../../util/bytes.ts';
import { HOUR, SECOND } from '../../util/time.ts';
import { engineState, switchKey } from './engines.ts';
import { currentSnapshot, MAX_BACKLOG, readyPartOf, type Snapshot } from './snapshots.ts';
import { FOLD_SECONDS } from './topology.ts';

/** A cold function must fetch this much within its timeout, and a fold needs about four times as much disk. */
const MAX_READY_BYTES = 2 * GIGABYTE;
const WARN_FROM = 0.7;

/** The only warning that asks for nothing, so it rings no alarm. */
export const SWITCHING = 'search_switching';

/** How much of its room DuckDB uses, from 0 to 1: by size, or by the time that the slowest step of a fold took. */
function fullnessOf(snapshot: Snapshot | undefined): number {
  const ready = readyPartOf(snapshot);
  if (!ready) return 0;
  const bySize = (ready.files.bytes + ready.words.bytes) / MAX_READY_BYTES;
  return Math.max(bySize, (ready.slowestStepMs ?? 0) / (FOLD_SECONDS * SECOND));
}

async function ofDuckDb(services: Services, now: number): Promise<Warning[]> {
  const [stored, head] = await Promise.all([currentSnapshot(services), feedHead(services)]);
  const snapshot = stored?.value;
  const fullness = fullnessOf(snapshot);
  if (fullness >= WARN_FROM) {
    const detail = `Search uses ${Math.round(100 * fullness)}% of the room that DuckDB has. Switch to ClickHouse soon.`;
    return [{ code: 'search_nearly_full', detail }];
  }
  const backlog = head - (snapshot?.covers ?? 0);
  if (backlog < 10 * MAX_BACKLOG || (snapshot?.at ?? 0) > now - HOUR) return [];
  const detail = `Search is ${backlog} batches of changes past its last snapshot. Look at the snapshot jobs.`;
  return [{ code: 'search_not_folding', detail }];
}

export async function switchJob(
  services: Services,
): Promise<(StoredJob & { startedAt: number }) | undefined> {
  const started = (await services.state.get(switchKey))?.value;
  const job = started && (await services.state.get(jobKey(started.job)))?.value;
  return job && { ...job, startedAt: started.at };
}

function ofSwitch(job: StoredJob | undefined): Warning[] {
  if (!job || job.status === 'succeeded') return [];
  if (!isOver(job))
    return [{ code: SWITCHING, detail: `The job ${job.id} is moving search to another engine.` }];
  const cause = job.errors[0]?.detail ?? `The job was ${job.status}.`;
  return [
    { code: 'search_switch_failed', detail: `Search stays on its engine, and will try again. ${cause}` },
  ];
}

export async function searchWarnings(services: Services, now = Date.now()): Promise<Warning[]> {
  const [{ clickHouse, trouble }, job] = await Promise.all([engineState(services), switchJob(services)]);
  const ofClickHouse = trouble ? [{ code: 'search_unavailable', detail: trouble }] : [];
  return [...ofSwitch(job), ...(clickHouse ? ofClickHouse : await ofDuckDb(services, now))];
}
