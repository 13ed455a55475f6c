import * as z from 'zod';
import { workUnderLease } from '../../aws/leased-work.ts';
import type { Lease } from '../../aws/leases.ts';
import { sightOf, widerSight } from '../../model/access/sight.ts';
import { viewerOf } from '../../model/access/viewer.ts';
import { faultsOf, forbidden, Problem } from '../../util/errors.ts';
import { MINUTE, nowIso, SECOND } from '../../util/time.ts';
import type { Services } from '../services.ts';
import type { JobContext, NamedJobType, WithJobs } from './job.ts';
import { isOver, isOwnerOf, MAX_JUDGED_FILES, type StoredJob } from './job.ts';
import { JOB_KEPT_MS, jobKey, noteStopped } from './store.ts';

const Message = z.object({ job: z.string() });

/** No slice starts later than this into an invocation. The rest of the timeout is for the last one. */
const BUDGET_MS = MINUTE;

/** Lambda's own guard against loops is off for this function. At a minute each, these are two weeks. */
const MAX_HOPS = 20_000;
const MAX_ERRORS = 1000;

export async function workOnJob(services: Services, features: WithJobs[], message: unknown): Promise<void> {
  const body = Message.parse(message);
  await workUnderLease<StoredJob>(services, {
    key: jobKey(body.job),
    message: { queue: 'jobs', body },
    isOver,
    begin: (job) => ({ ...job, status: 'running' }),
    async work(lease) {
      try {
        const type = await typeNamed(features, lease.value.type);
        if (await advanceUntil(services, type, lease, Date.now() + BUDGET_MS)) return;
        await lease.release({ ...lease.value, hops: lease.value.hops + 1 });
      } catch (error) {
        // A cancellation shows as a lost lease.
        await noteStopped(services, body.job);
        throw error;
      }
      const delaySeconds = ((lease.value.restsUntil ?? 0) - Date.now()) / SECOND;
      await services.queues.send('jobs', [{ body, delaySeconds }]);
    },
  });
}

type AnyJobType = NamedJobType['type'];

async function typeNamed(features: WithJobs[], wanted: string): Promise<AnyJobType> {
  const modules = await Promise.all(features.map(({ jobTypes }) => jobTypes?.()));
  const found = modules.flatMap((module) => module?.jobTypes ?? []).find(({ name }) => name === wanted);
  if (!found) throw new Error(`No feature has jobs of the type ${wanted}.`);
  return found.type;
}

/** Answers whether the job is over. */
async function advanceUntil(
  services: Services,
  type: AnyJobType,
  lease: Lease<StoredJob>,
  deadline: number,
): Promise<boolean> {
  do {
    const job = await advance(services, type, lease.value);
    if (isOver(job)) {
      await lease.release({ ...job, finishedAt: nowIso() }, { expiresAt: Date.now() + JOB_KEPT_MS });
      return true;
    }
    await lease.save(job);
  } while (Date.now() < deadline && !lease.value.restsUntil);
  return false;
}

async function noteContents(
  type: AnyJobType,
  context: JobContext<unknown, unknown>,
): Promise<StoredJob['shows']> {
  const contents = await type.contents?.(context);
  if (!contents) return undefined;
  const { files, fields } = contents;
  if (files.length > MAX_JUDGED_FILES) return { fields };
  return { fields, files: await context.services.blobs.put(files, 'expiring') };
}

async function advance(services: Services, type: AnyJobType, job: StoredJob): Promise<StoredJob> {
  try {
    if (job.hops > MAX_HOPS) throw new Problem(422, 'too_long', 'The job ran for too long, and was stopped.');
    const viewer = viewerOf(await services.config.current(), job.owner);
    if (!isOwnerOf(viewer, job)) throw forbidden('The user who started this job has been deleted.');
    const { id, input, checkpoint, result } = job;
    const context = { services, viewer, id, input, checkpoint, result, progress: job.progress };
    const shows = job.sight || viewer.admin ? job.shows : await noteContents(type, context);
    const slice = await type.advance(context);
    const progress = slice.progress ?? job.progress;
    const errors = [...job.errors, ...(slice.errors ?? [])].slice(0, MAX_ERRORS);
    const next = { ...job, progress, errors, shows, sight: widerSight(job.sight, sightOf(viewer)) };
    if ('checkpoint' in slice) {
      const restsUntil = slice.restSeconds && Date.now() + slice.restSeconds * SECOND;
      return { ...next, restsUntil, checkpoint: slice.checkpoint, result: slice.result ?? job.result };
    }
    return {
      ...next,
      status: 'succeeded',
      result: slice.result,
      download: slice.download,
      checkpoint: undefined,
      progress: { ...progress, total: progress.total ?? progress.done },
    };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const faults = faultsOf(error);
    return { ...job, status: 'failed', errors: [...faults, ...job.errors].slice(0, MAX_ERRORS) };
  }
}
