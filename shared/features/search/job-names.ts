import type { JobName } from '../../core/jobs/job.ts';

export const SNAPSHOT_JOB: JobName<null> = 'snapshot';
export const REBUILD_SEARCH_JOB: JobName<null> = 'rebuildSearch';
