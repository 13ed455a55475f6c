import { jobType } from '../../core/jobs/job.ts';
import { archiveJob } from './job.ts';
import { ARCHIVE_JOB } from './job-names.ts';

export const jobTypes = [jobType(ARCHIVE_JOB, archiveJob)];
