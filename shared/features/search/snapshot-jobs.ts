import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { JobType } from '../../core/jobs/job.ts';
import { feedHead } from '../../core/relay/feed.ts';
import type { Services } from '../../core/services.ts';
import { stateOf } from '../../model/files/record.ts';
import { toRow } from './rows.ts';
import { type Draft, FOLDING, type FoldAnswer, type FoldRequest, scanPartKey } from './snapshots.ts';

const SCAN_PAGE = 2000;

function fold(services: Services, request: FoldRequest): Promise<FoldAnswer> {
  return services.functions.invoke('snapshot', request);
}

export const snapshotJob: JobType<null, { draft?: Draft }> = {
  async advance({ services, checkpoint }) {
    const { covers, draft } = await fold(services, { draft: checkpoint?.draft });
    return covers === undefined ? { checkpoint: { draft } } : { result: { covers } };
  },
};

export interface Scan {
  /** A scan that an earlier release began has parts of another kind, and begins again. */
  folding?: number;
  feedHead: number;
  parts: number;
  after?: string;
  finished?: boolean;
  draft?: Draft;
}

export const rebuildSearchJob: JobType<null, Scan> = {
  async advance({ services, id, checkpoint, progress }) {
    if (checkpoint?.folding !== FOLDING) {
      const start = { folding: FOLDING, feedHead: await feedHead(services), parts: 0 };
      return { checkpoint: start, progress: { done: 0, total: null } };
    }
    if (checkpoint.finished) {
      const scan = { id, parts: checkpoint.parts, feedHead: checkpoint.feedHead };
      const { covers, draft } = await fold(services, { scan, draft: checkpoint.draft });
      return covers === undefined
        ? { checkpoint: { ...checkpoint, draft } }
        : { result: { records: progress.done } };
    }
    const { records, next } = await services.files.scan(checkpoint.after, SCAN_PAGE);
    const lines = records.map((record) => `${JSON.stringify(toRow(stateOf(record)))}\n`);
    await services.data.put(scanPartKey(id, checkpoint.parts), await promisify(gzip)(lines.join('')));
    return {
      checkpoint: { ...checkpoint, parts: checkpoint.parts + 1, after: next, finished: next === undefined },
      progress: { done: progress.done + records.length, total: null },
    };
  },
};
