import { jobType } from '../../core/jobs/job.ts';
import { ADOPT_ATTRIBUTES_JOB, CONVERT_JOB, PURGE_JOB } from './job-names.ts';
import { adoptAttributesJob } from './value-jobs/adopt.ts';
import { convertJob } from './value-jobs/convert.ts';
import { purgeJob } from './value-jobs/purge.ts';

export const jobTypes = [
  jobType(ADOPT_ATTRIBUTES_JOB, adoptAttributesJob),
  jobType(CONVERT_JOB, convertJob),
  jobType(PURGE_JOB, purgeJob),
];
