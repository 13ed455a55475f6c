import { automationJobs } from '../../features/automations/jobs.ts';
import { bulkJobs } from '../../features/bulk/jobs.ts';
import { extractionJobs } from '../../features/extraction/jobs.ts';
import { schemaJobs } from '../../features/schema/jobs.ts';
import { searchJobs } from '../../features/search/jobs.ts';
import { fileJobs } from '../../features/transfers/jobs.ts';
import type { JobType } from './job.ts';

export const jobTypes = {
  ...schemaJobs,
  ...fileJobs,
  ...searchJobs,
  ...bulkJobs,
  ...automationJobs,
  ...extractionJobs,
};

export type JobName = keyof typeof jobTypes;
export type JobInput<Name extends JobName> =
  (typeof jobTypes)[Name] extends JobType<infer Input, infer _> ? Input : never;
