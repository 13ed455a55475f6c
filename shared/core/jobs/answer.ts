import type { Job } from '../../contract/jobs.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import type { Operation } from '../../model/files/record.ts';
import type { Services } from '../services.ts';
import type { JobName } from './job.ts';
import { awaitJob, startJob } from './store.ts';

export interface JobRequest {
  services: Services;
  viewer: Viewer;
  operation: Operation;
  wait: number;
}

/** Starts a job for the caller of a route, and waits for it as long as they asked. */
export async function answerWithJob<Input>(
  { services, viewer, operation, wait }: JobRequest,
  type: JobName<Input>,
  input: NoInfer<Input>,
): Promise<Job> {
  return awaitJob(
    services,
    await startJob(services, { id: operation.id, type, owner: viewer.caller, input }),
    wait,
  );
}
