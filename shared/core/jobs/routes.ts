import { type Job, jobs } from '../../contract/jobs.ts';
import { requireUndoable } from '../../features/bulk/undo-log.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import type { Operation } from '../../model/files/record.ts';
import { route } from '../http/route.ts';
import type { Services } from '../services.ts';
import type { JobInput, JobName } from './registry.ts';
import { awaitJob, cancelJob, listJobs, readJob, startJob } from './store.ts';

/** Starts a job for the caller of a route, and waits for it as long as they asked. */
export async function answerWithJob<Name extends JobName>(
  {
    services,
    viewer,
    operation,
    wait,
  }: { services: Services; viewer: Viewer; operation: Operation; wait: number },
  type: Name,
  input: JobInput<Name>,
): Promise<Job> {
  return awaitJob(
    services,
    await startJob(services, { id: operation.id, type, owner: viewer.caller, input }),
    wait,
  );
}

export const jobRoutes = [
  route(jobs.list, ({ services, viewer, query }) => listJobs(services, viewer, query)),
  route(jobs.get, async ({ services, viewer, params, wait }) =>
    awaitJob(services, await readJob(services, viewer, params.id), wait),
  ),
  route(jobs.undo, async (context) => {
    const { services, viewer, params } = context;
    await requireUndoable(services, await readJob(services, viewer, params.id));
    return answerWithJob(context, 'undo', { job: params.id });
  }),
  route(jobs.cancel, ({ services, viewer, params }) => cancelJob(services, viewer, params.id)),
];
