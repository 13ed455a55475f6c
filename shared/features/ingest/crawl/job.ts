import { statusOf } from '../../../aws/clients.ts';
import { type Partition, partition } from '../../../aws/keys.ts';
import type { JobError } from '../../../contract/jobs.ts';
import type { JobContext, JobType, Slice } from '../../../core/jobs/job.ts';
import { eventFile } from '../../../model/files/event.ts';
import { isFolderPath } from '../../../model/files/paths.ts';
import type { FileState } from '../../../model/files/record.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { Problem } from '../../../util/errors.ts';
import { derivedId } from '../../../util/ids.ts';
import { DAY, nowIso } from '../../../util/time.ts';
import { findShare, type Share } from '../../objects/shares.ts';
import type { CrawlInput } from '../job-names.ts';
import { mirrorTags } from '../object-values/mirror.ts';
import { reconcileAndPrune } from '../reconcile/reconcile.ts';
import { occupantOf } from '../records/pointers.ts';
import { type Child, readChildren, type Stop } from '../records/walk.ts';
import { refreshRules } from './refresh-rules.ts';
import { lastCrawlKey } from './schedule.ts';
import { type Visit, visit, visitDisconnected } from './visit.ts';

type Counts = Record<'added' | 'updated' | 'unchanged' | 'ignored' | 'deleted' | 'failed', number>;

export interface Checkpoint {
  /** A stack, so it grows with the depth of the folders and not with the size of the bucket. */
  stops: Stop[];
  counts: Counts;
}

type Context = JobContext<CrawlInput, Checkpoint>;

const PAGE = 200;
const PAGES_AT_ONCE = 4;
const VISITS_AT_ONCE = 12;
const MISSING_KEPT_MS = 20 * DAY;

/** The paths that have a record and no object. */
function missingOf(job: string): Partition<string> {
  return partition('crawl-missing', job);
}

/** Makes a share's records agree with its bucket: first all that is there, then all that is gone. */
export const crawlJob: JobType<CrawlInput, Checkpoint> = {
  async advance(context) {
    const { services, viewer, input, checkpoint } = context;
    const share = findShare(services, viewer.config, input.share);
    try {
      if (!checkpoint) return await begin(context, share);
      return await (checkpoint.stops.length > 0
        ? walk(context, share, checkpoint)
        : sweep(context, share, checkpoint));
    } catch (error) {
      if (statusOf(error) !== 403 && (error as Error).name !== 'NoSuchBucket') throw error;
      throw new Problem(422, 'bucket_refused', `The bucket answered ${(error as Error).name}.`);
    }
  },
};

async function begin({ services, id, input }: Context, share: Share | undefined): Promise<Slice<Checkpoint>> {
  if (share) await refreshRules(services, share);
  const last = await services.state.update(lastCrawlKey(input.share), (known) => ({ ...known, job: id }));
  const counts = { added: 0, updated: 0, unchanged: 0, ignored: 0, deleted: 0, failed: 0 };
  return {
    checkpoint: { stops: [{ folder: '' }], counts },
    progress: { done: 0, total: last?.objects ?? null },
  };
}

async function walk(
  context: Context,
  share: Share | undefined,
  checkpoint: Checkpoint,
): Promise<Slice<Checkpoint>> {
  const { services, viewer, id, input, progress } = context;
  const stops = checkpoint.stops.slice(0, -PAGES_AT_ONCE);
  const pages = await mapConcurrently(checkpoint.stops.slice(-PAGES_AT_ONCE), PAGES_AT_ONCE, (stop) =>
    readChildren(services, share ?? input.share, stop, PAGE),
  );
  stops.push(...pages.flatMap(({ next }) => next ?? []));

  const errors: JobError[] = [];
  const children = pages.flatMap((page) => page.children);
  const visits = await mapConcurrently(children, VISITS_AT_ONCE, async (child) => {
    const result = await visitOrReport(context, share, child, errors);
    return result ? [{ ...result, path: child.path }] : [];
  });

  const counts = { ...checkpoint.counts, failed: checkpoint.counts.failed + errors.length };
  const missing: string[] = [];
  for (const { found, path, descend } of visits.flat()) {
    if (descend) stops.push({ folder: path });
    if (found === 'missing') missing.push(path);
    else if (found !== 'folder') counts[found]++;
  }
  const expiresAt = Date.now() + MISSING_KEPT_MS;
  await services.state.putMany(
    missing.map((path) => ({ key: missingOf(id).key(derivedId(path)), value: path, expiresAt })),
  );
  if (services.hooks.some(({ wantsEvent }) => wantsEvent?.(services, viewer.config, 'file.crawled')))
    await announce(
      context,
      visits.flat().flatMap(({ file }) => file ?? []),
    );

  const done = progress.done + children.filter(({ listed }) => listed).length;
  const total = progress.total === null ? null : Math.max(done, progress.total);
  return { checkpoint: { stops, counts }, progress: { done, total }, errors, result: counts };
}

/** One object that the bucket will not show, such as one under another account's key, does not end the crawl. */
async function visitOrReport(
  { services, viewer, input }: Context,
  share: Share | undefined,
  child: Child,
  errors: JobError[],
): Promise<Visit | undefined> {
  try {
    const result = await (share
      ? visit(services, viewer.config, share, child)
      : visitDisconnected(services, child));
    if (input.tags && result.file) await mirrorTags(services, result.file.id, input.tags);
    return result;
  } catch (error) {
    if (statusOf(error) !== 403) throw error;
    errors.push({
      path: child.path,
      code: 'bucket_refused',
      detail: 'The bucket denies access to this object.',
    });
    return undefined;
  }
}

/** A slice that is repeated publishes the same ids, so no automation runs twice. */
function announce({ services, id }: Context, files: FileState[]): Promise<void> {
  const events = files.map((file) => ({
    ...{
      id: derivedId(id, file.id),
      type: 'file.crawled' as const,
      at: nowIso(),
      user: null,
      causes: [],
      job: id,
    },
    file: eventFile(file),
  }));
  return services.bus.publish(events);
}

async function sweep(
  context: Context,
  share: Share | undefined,
  { counts }: Checkpoint,
): Promise<Slice<Checkpoint>> {
  const { services, id, input, progress } = context;
  const missing = share ? await services.state.query(missingOf(id), { limit: PAGE }) : [];
  if (!share || missing.length === 0) {
    await services.state.update(lastCrawlKey(input.share), (last) => ({
      job: id,
      ...last,
      objects: progress.done,
    }));
    return { result: counts, progress: { done: progress.done, total: progress.done } };
  }
  const ended = await mapConcurrently(missing, VISITS_AT_ONCE, async ({ value: path }) => {
    const { record } = await occupantOf(services, { share: share.key, path });
    const file = await reconcileAndPrune(services, share, path, { by: 'sweep' });
    return record !== undefined && !file && !isFolderPath(path);
  });
  await services.state.deleteMany(missing.map(({ key }) => key));
  return {
    checkpoint: { stops: [], counts: { ...counts, deleted: counts.deleted + ended.filter(Boolean).length } },
  };
}
