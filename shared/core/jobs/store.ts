import { GetObjectCommand } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { type Partition, partition, type StateKey, singleItem } from '../../aws/keys.ts';
import type { Job } from '../../contract/jobs.ts';
import { type Viewer, viewerOf } from '../../model/access/viewer.ts';
import type { Caller } from '../../model/files/caller.ts';
import { mapConcurrently, poll } from '../../util/concurrency.ts';
import { notFound } from '../../util/errors.ts';
import { attachmentNamed } from '../../util/headers.ts';
import { decodeCursor, type Page, type PageRequest, TextCursor, toPage } from '../../util/pages.ts';
import { DAY, MINUTE, nowIso, SECOND } from '../../util/time.ts';
import type { Services } from '../services.ts';
import { cancelTimers, setTimers } from '../timers.ts';
import type { JobName } from './job.ts';
import { isOver, isOwnerOf, type StoredJob } from './job.ts';
import { judgeJob } from './judge.ts';

export const JOB_KEPT_MS = 30 * DAY;
const DOWNLOAD_SECONDS = 15 * 60;

interface JobMessage {
  job: string;
}

export function jobKey(id: string): StateKey<StoredJob> {
  return singleItem('job', id);
}

/** The ids of one user's jobs, or of all, by time. */
function jobsOf(user: string | null): Partition<string> {
  return user === null ? partition('jobs') : partition('jobs', user);
}

function positionOf({ createdAt, id }: Pick<Job, 'createdAt' | 'id'>): string {
  return `${createdAt}#${id}`;
}

function presentJob(job: StoredJob): Job {
  const { id, type, status, owner, createdAt, finishedAt, progress, result, errors } = job;
  return {
    id,
    type,
    status,
    owner: owner.type === 'user' ? owner.key : null,
    createdAt,
    finishedAt,
    progress,
    result,
    errors,
  };
}

/** A job may have run under a newer configuration than the cached one, or have changed it. */
async function withLatestRights(services: Services, caller: Caller): Promise<Viewer> {
  return viewerOf(await services.config.latest(), caller);
}

/** A signed URL dies with the credentials that signed it, so it is made for each answer and never stored. */
async function presentTo(services: Services, viewer: Viewer, stored: StoredJob): Promise<Job> {
  const job = await judgeJob(services, viewer, stored);
  if (!job.download) return presentJob(job);
  const command = new GetObjectCommand({
    Bucket: services.data.name,
    Key: job.download.key,
    ResponseContentDisposition: attachmentNamed(job.download.name),
  });
  const url = await getSignedUrl(services.clients.s3(), command, { expiresIn: DOWNLOAD_SECONDS });
  return presentJob({ ...job, result: { ...job.result, url } });
}

interface NewJob<Input> {
  id: string;
  type: JobName<Input>;
  owner: Caller;
  input: NoInfer<Input>;
  /** For a part of another job, which alone is shown. */
  unlisted?: boolean;
}

/** Starting a job under an id that exists answers that job. */
export async function startJob<Input>(
  services: Services,
  { id, type, owner, input, unlisted }: NewJob<Input>,
): Promise<StoredJob> {
  const existing = await services.state.get(jobKey(id));
  if (existing) return existing.value;

  const progress = { done: 0, total: null };
  const job: StoredJob = {
    ...{ id, type, owner, input, progress, hops: 0 },
    ...{ status: 'queued', createdAt: nowIso(), finishedAt: null, result: null, errors: [] },
  };
  const body: JobMessage = { job: id };
  // Should this function die before it has sent the message, the timer does.
  const timer = { id, due: Date.now() + 2 * MINUTE, queue: 'jobs' as const, body };
  await setTimers(services, [timer]);
  if (await services.state.putIf(jobKey(id), job, undefined)) {
    const lists = owner.type === 'user' ? [jobsOf(null), jobsOf(owner.key)] : [jobsOf(null)];
    const expiresAt = Date.now() + JOB_KEPT_MS;
    await services.state.putMany(
      (unlisted ? [] : lists).map((list) => ({ key: list.key(positionOf(job)), value: id, expiresAt })),
    );
    await services.queues.send('jobs', [{ body }]);
  }
  await cancelTimers(services, [timer]);
  return job;
}

function mayRead(viewer: Viewer, job: StoredJob): boolean {
  return viewer.admin || isOwnerOf(viewer, job);
}

export async function readJob(services: Services, viewer: Viewer, id: string): Promise<StoredJob> {
  const job = (await services.state.get(jobKey(id)))?.value;
  if (!job || !mayRead(viewer, job)) throw notFound('such job');
  return job;
}

/** Answers the job once it is over, or as it is when the time is up. */
export async function awaitJob(
  services: Services,
  job: StoredJob,
  seconds: number,
  reader: Caller = job.owner,
): Promise<Job> {
  const deadline = Date.now() + seconds * SECOND;
  const reread = async (last: StoredJob): Promise<StoredJob> =>
    (await services.state.get(jobKey(job.id)))?.value ?? last;
  const latest = await poll(job, reread, { isDone: isOver, deadline });
  return presentTo(services, await withLatestRights(services, reader), latest);
}

export async function listJobs(
  services: Services,
  viewer: Viewer,
  { limit, cursor }: PageRequest,
): Promise<Page<Job>> {
  const range = { before: decodeCursor(cursor, TextCursor), descending: true, limit: limit + 1 };
  const listed = await services.state.query(jobsOf(viewer.admin ? null : viewer.user), range);
  const stored = await services.state.getMany(listed.map(({ value }) => jobKey(value)));
  const reader = await withLatestRights(services, viewer.caller);
  const readable = stored.flatMap((job) => (job && mayRead(reader, job.value) ? [job.value] : []));
  const page = toPage(readable, limit, positionOf);
  return { ...page, items: await mapConcurrently(page.items, 8, (job) => presentTo(services, reader, job)) };
}

/** The write takes the lease from a worker, who stops at the end of the slice. */
export async function cancelJob(services: Services, viewer: Viewer, id: string): Promise<Job> {
  const job = await readJob(services, viewer, id);
  const cancelled = await services.state.update<StoredJob>(
    jobKey(id),
    (current) => {
      if (!current || isOver(current)) return undefined;
      const stoppingUntil = current.lease && Date.now() + MINUTE;
      return { ...current, status: 'cancelled', finishedAt: nowIso(), lease: undefined, stoppingUntil };
    },
    { expiresAt: Date.now() + JOB_KEPT_MS },
  );
  return presentTo(services, viewer, cancelled ?? job);
}

export async function noteStopped(services: Services, id: string): Promise<void> {
  await services.state.update<StoredJob>(
    jobKey(id),
    (job) => (job?.stoppingUntil ? { ...job, stoppingUntil: undefined } : undefined),
    { expiresAt: Date.now() + JOB_KEPT_MS },
  );
}

/** Waits until the worker of a cancelled job has made its last write. */
export async function awaitStop(services: Services, id: string): Promise<void> {
  const hasStopped = async (): Promise<boolean> =>
    ((await services.state.get(jobKey(id)))?.value.stoppingUntil ?? 0) <= Date.now();
  await poll(await hasStopped(), hasStopped, { isDone: Boolean, deadline: Number.POSITIVE_INFINITY });
}
