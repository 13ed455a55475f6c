import { rebuildSearchJob, snapshotJob } from './snapshot-jobs.ts';

export const searchJobs = { snapshot: snapshotJob, rebuildSearch: rebuildSearchJob };
