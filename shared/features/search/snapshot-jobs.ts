import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { JobType } from '../../core/jobs/job.ts';
import { feedHead } from '../../core/relay/feed.ts';
import type { Services } from '../../core/services.ts';
import { stateOf } from '../../model/files/record.ts';
import type { ClickHouseCopy } from './engines.ts';
import { toRow } from './rows.ts';
import { type Draft, FOLDING, scanPartKey } from './snapshots.ts';
import { runTask } from './tasks.ts';

const SCAN_PAGE = 2000;

export const snapshotJob: JobType<null, { draft?: Draft }> = {
  async advance({ services, checkpoint }) {
    const { covers, draft } = await runTask(services, 'fold', { draft: checkpoint?.draft });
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
  /** Where the scan goes. Without one it becomes a snapshot for DuckDB. */
  copy?: ClickHouseCopy;
  loaded?: number;
  draft?: Draft;
}

/** Takes the finished scan a step further into its engine. Returns nothing once that is in use. */
async function load(services: Services, id: string, checkpoint: Scan): Promise<Scan | undefined> {
  const { parts, feedHead, copy } = checkpoint;
  const scan = { id, parts, feedHead };
  if (copy) {
    const { done, loaded } = await runTask(services, 'fill', { copy, scan, loaded: checkpoint.loaded ?? 0 });
    return done ? undefined : { ...checkpoint, loaded };
  }
  const { covers, draft } = await runTask(services, 'fold', { scan, draft: checkpoint.draft });
  return covers === undefined ? { ...checkpoint, draft } : undefined;
}

export const rebuildSearchJob: JobType<null, Scan> = {
  async advance({ services, id, checkpoint, progress }) {
    if (checkpoint?.folding !== FOLDING) {
      const { copy } = await runTask(services, 'prepare', { id });
      const start = { copy, folding: FOLDING, feedHead: await feedHead(services), parts: 0 };
      return { checkpoint: start, progress: { done: 0, total: null } };
    }
    if (checkpoint.finished) {
      const next = await load(services, id, checkpoint);
      const engine = checkpoint.copy ? 'clickhouse' : 'duckdb';
      return next ? { checkpoint: next } : { result: { records: progress.done, engine } };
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
