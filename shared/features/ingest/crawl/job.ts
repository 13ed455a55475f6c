import { WORKERS_VARIABLE } from '../../../aws/topology/capacity.ts';
import type { JobError } from '../../../contract/jobs.ts';
import { isOver, type JobContext, type JobType, type Slice } from '../../../core/jobs/job.ts';
import { startJob } from '../../../core/jobs/store.ts';
import { SYSTEM } from '../../../model/files/caller.ts';
import { isFolderPath } from '../../../model/files/paths.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { Problem } from '../../../util/errors.ts';
import { derivedId } from '../../../util/ids.ts';
import { findShare, type Share } from '../../objects/shares.ts';
import type { CrawlInput } from '../job-names.ts';
import { reconcileAndPrune } from '../reconcile/reconcile.ts';
import { occupantOf } from '../records/pointers.ts';
import {
  addCounts,
  type Crawl,
  missingOf,
  NO_COUNTS,
  PAGE,
  type Range,
  reporting,
  VISITS_AT_ONCE,
  type Walk,
  walkPages,
} from './pages.ts';
import { CRAWL_PART_JOB } from './part.ts';
import { refreshRules } from './refresh-rules.ts';
import { lastCrawlKey } from './schedule.ts';
import { splitOff } from './split.ts';

/** The crawl's own walk, with the counts of the parts that have ended. */
export interface Checkpoint extends Walk {
  /** What other workers have. A part is stored here before it is started, so a crash cannot lose its ranges. */
  parts: { id: string; stops: Range[] }[];
  /** How many parts there have been. */
  dealt: number;
}

type Context = JobContext<CrawlInput, Checkpoint>;

/** The crawl has one worker itself, and leaves one to other jobs. */
const OTHER_WORKERS = 2;
const WAIT_FOR_PARTS_SECONDS = 1;

/** Makes a share's records agree with its bucket: first all that is there, then all that is gone. */
export const crawlJob: JobType<CrawlInput, Checkpoint> = {
  advance(context) {
    const { services, viewer, id, input, progress } = context;
    const connected = findShare(services, viewer.config, input.share);
    const crawl = { ...input, services, config: viewer.config, job: id, connected };
    if (!context.checkpoint) return begin(crawl);
    // A checkpoint of release 0.1 has only stops and counts.
    const { seen = progress.done, parts = [], dealt = 0 } = context.checkpoint;
    const checkpoint = { ...context.checkpoint, seen, parts, dealt };
    return checkpoint.stops.length + parts.length > 0
      ? walk(crawl, checkpoint, progress)
      : sweep(crawl, checkpoint);
  },
};

async function begin({ services, job, share, connected }: Crawl): Promise<Slice<Checkpoint>> {
  if (connected) await refreshRules(services, connected);
  const last = await services.state.update(lastCrawlKey(share), (known) => ({ ...known, job }));
  return {
    checkpoint: { stops: [{ folder: '' }], counts: NO_COUNTS, seen: 0, parts: [], dealt: 0 },
    progress: { done: 0, total: last?.objects ?? null },
  };
}

async function walk(
  crawl: Crawl,
  before: Checkpoint,
  { total }: Context['progress'],
): Promise<Slice<Checkpoint>> {
  const { checkpoint: collected, underWay, errors } = await collectParts(crawl, before);
  let checkpoint = await dealOut(crawl, collected);
  // New parts begin with the next slice, which should come at once.
  if (checkpoint.dealt === collected.dealt && checkpoint.stops.length > 0) {
    const walked = await walkPages(crawl, checkpoint);
    checkpoint = { ...checkpoint, ...walked.walk };
    errors.push(...walked.errors);
  }

  const done = underWay.reduce((sum, { seen }) => sum + seen, checkpoint.seen);
  const onlyWaits = checkpoint.stops.length === 0 && checkpoint.parts.length > 0;
  return {
    checkpoint,
    errors,
    progress: { done, total: total === null ? null : Math.max(done, total) },
    result: underWay.reduce((sum, { counts }) => addCounts(sum, counts), checkpoint.counts),
    restSeconds: onlyWaits ? WAIT_FOR_PARTS_SECONDS : undefined,
  };
}

/** Starts the parts that have not begun, and takes back the counts and the leftovers of those that have ended. */
async function collectParts(
  { services, job, share, tags }: Crawl,
  before: Checkpoint,
): Promise<{ checkpoint: Checkpoint; underWay: Walk[]; errors: JobError[] }> {
  const parts = await mapConcurrently(before.parts, VISITS_AT_ONCE, async (part) => {
    const input = { job, share, tags, stops: part.stops };
    const request = { id: part.id, type: CRAWL_PART_JOB, owner: SYSTEM, input, unlisted: true };
    return { part, stored: await startJob(services, request) };
  });
  const checkpoint: Checkpoint = { ...before, parts: [] };
  const [underWay, errors]: [Walk[], JobError[]] = [[], []];
  for (const { part, stored } of parts) {
    const [cause] = stored.errors;
    if (stored.status === 'failed' && cause) throw new Problem(422, cause.code ?? 'failed', cause.detail);
    const walked = (stored.result as Walk | null) ?? { stops: part.stops, counts: NO_COUNTS, seen: 0 };
    if (!isOver(stored)) {
      checkpoint.parts.push(part);
      underWay.push(walked);
      continue;
    }
    checkpoint.stops = [...walked.stops, ...checkpoint.stops];
    checkpoint.counts = addCounts(checkpoint.counts, walked.counts);
    checkpoint.seen += walked.seen;
    errors.push(...stored.errors);
  }
  return { checkpoint, underWay, errors };
}

/** Plans a part for each worker that the deployment has to spare. A small share needs none. */
async function dealOut({ services, job, connected }: Crawl, checkpoint: Checkpoint): Promise<Checkpoint> {
  const { parts, dealt, seen, stops } = checkpoint;
  const helpers = (services.environment.number(WORKERS_VARIABLE) ?? 0) - OTHER_WORKERS - parts.length;
  if (!connected || helpers <= 0 || seen + stops.length < PAGE / 2) return checkpoint;
  const { kept, shares } = await splitOff(services, connected, checkpoint, helpers);
  const added = shares.map((given, index) => ({ id: derivedId(job, 'part', dealt + index), stops: given }));
  return { ...checkpoint, stops: kept, parts: [...parts, ...added], dealt: dealt + added.length };
}

/** Returns whether a file has ended. */
async function endMissing({ services }: Crawl, share: Share, path: string): Promise<boolean> {
  const { record } = await occupantOf(services, { share: share.key, path });
  const file = await reconcileAndPrune(services, share, path, { by: 'sweep' });
  return record !== undefined && !file && !isFolderPath(path);
}

async function sweep(crawl: Crawl, checkpoint: Checkpoint): Promise<Slice<Checkpoint>> {
  const { services, job, share, connected } = crawl;
  const { counts, seen } = checkpoint;
  const missing = connected ? await services.state.query(missingOf(job), { limit: PAGE }) : [];
  if (!connected || missing.length === 0) {
    await services.state.update(lastCrawlKey(share), (last) => ({ job, ...last, objects: seen }));
    return { result: counts, progress: { done: seen, total: seen } };
  }
  const errors: JobError[] = [];
  const ended = await mapConcurrently(missing, VISITS_AT_ONCE, ({ value: path }) =>
    reporting(errors, path, endMissing(crawl, connected, path)),
  );
  await services.state.deleteMany(missing.map(({ key }) => key));
  const swept = { ...NO_COUNTS, deleted: ended.filter(Boolean).length, failed: errors.length };
  return { checkpoint: { ...checkpoint, counts: addCounts(counts, swept) }, errors };
}
