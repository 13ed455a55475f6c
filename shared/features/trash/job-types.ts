import { jobType } from '../../core/jobs/job.ts';
import { earlierDeletesJob } from './earlier-deletes.ts';
import { purgeFolderJob, restoreFolderJob } from './folder-jobs.ts';
import { EARLIER_JOB, PURGE_JOB, RESTORE_JOB } from './job-names.ts';

export const jobTypes = [
  jobType(RESTORE_JOB, restoreFolderJob),
  jobType(PURGE_JOB, purgeFolderJob),
  jobType(EARLIER_JOB, earlierDeletesJob),
];
