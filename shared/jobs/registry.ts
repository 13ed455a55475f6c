import { rebuildSearchJob, snapshotJob } from '../search/snapshot-jobs.ts';
import type { JobType } from './job.ts';

export const jobTypes = {
  snapshot: snapshotJob,
  rebuildSearch: rebuildSearchJob,
};

export type JobName = keyof typeof jobTypes;
export type JobInput<Name extends JobName> =
  (typeof jobTypes)[Name] extends JobType<infer Input, infer _> ? Input : never;
