import { jobs } from '../../contract/jobs.ts';
import { route } from '../http/route.ts';
import { awaitJob, cancelJob, listJobs, readJob } from './store.ts';

export const jobRoutes = [
  route(jobs.list, ({ services, viewer, query }) => listJobs(services, viewer, query)),
  route(jobs.get, async ({ services, viewer, params, wait }) =>
    awaitJob(services, await readJob(services, viewer, params.id), wait, viewer.caller),
  ),
  route(jobs.cancel, ({ services, viewer, params }) => cancelJob(services, viewer, params.id)),
];
