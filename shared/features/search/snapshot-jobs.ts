import type { JobType } from '../../core/jobs/job.ts';
import { startJob } from '../../core/jobs/store.ts';
import { feedHead } from '../../core/relay/feed.ts';
import type { Services } from '../../core/services.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { stateOf } from '../../model/files/record.ts';
import { derivedId } from '../../util/ids.ts';
import { DAY, HOUR } from '../../util/time.ts';
import { SNAPSHOT_JOB } from './job-names.ts';
import { currentSnapshot, type FoldRequest, type Snapshot, writeScanPart } from './snapshots.ts';

/** A cold start reads this many feed entries at most, give or take a minute's worth. */
const MAX_BACKLOG = 300;
const SCAN_PAGE = 2000;

function fold(services: Services, request: FoldRequest): Promise<Snapshot> {
  return services.functions.invoke<Snapshot>('snapshot', request);
}

export const snapshotJob: JobType<null, never> = {
  async advance({ services }) {
    return { result: { covers: (await fold(services, {})).covers } };
  },
};

export interface Scan {
  feedHead: number;
  parts: number;
  after?: string;
  finished?: boolean;
}

export const rebuildSearchJob: JobType<null, Scan> = {
  async advance({ services, id, checkpoint, progress }) {
    if (!checkpoint) return { checkpoint: { feedHead: await feedHead(services), parts: 0 } };
    if (checkpoint.finished) {
      await fold(services, { scan: { id, parts: checkpoint.parts, feedHead: checkpoint.feedHead } });
      return { result: { records: progress.done } };
    }
    const { records, next } = await services.files.scan(checkpoint.after, SCAN_PAGE);
    await writeScanPart(services, id, checkpoint.parts, records.map(stateOf));
    return {
      checkpoint: { ...checkpoint, parts: checkpoint.parts + 1, after: next, finished: next === undefined },
      progress: { done: progress.done + records.length, total: null },
    };
  },
};

/** Starts a fold when the backlog has grown, or has been lying for a day. */
export async function foldIfDue(services: Services, now: number): Promise<void> {
  const [head, snapshot] = await Promise.all([feedHead(services), currentSnapshot(services)]);
  const { covers = 0, at = 0 } = snapshot?.value ?? {};
  if (head - covers < MAX_BACKLOG && (head === covers || at > now - DAY)) return;
  // One job for each snapshot to be replaced, and another each hour should that one have failed.
  const id = derivedId('snapshot', covers, Math.floor(now / HOUR));
  await startJob(services, { id, type: SNAPSHOT_JOB, owner: SYSTEM, input: null });
}
