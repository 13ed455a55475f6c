import { jobType } from '../../core/jobs/job.ts';
import { backfill, extractOne } from './backfill.ts';
import { EXTRACT_BACKFILL_JOB, EXTRACT_JOB } from './job-names.ts';

export const jobTypes = [jobType(EXTRACT_JOB, extractOne), jobType(EXTRACT_BACKFILL_JOB, backfill)];
