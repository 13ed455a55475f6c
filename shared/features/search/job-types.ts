import { jobType } from '../../core/jobs/job.ts';
import { REBUILD_SEARCH_JOB, SNAPSHOT_JOB } from './job-names.ts';
import { rebuildSearchJob, snapshotJob } from './snapshot-jobs.ts';

export const jobTypes = [jobType(SNAPSHOT_JOB, snapshotJob), jobType(REBUILD_SEARCH_JOB, rebuildSearchJob)];
