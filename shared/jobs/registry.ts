import { automationJobs } from '../automations/job-types.ts';
import { bulkJobs } from '../bulk/job-types.ts';
import { extractionJobs } from '../extraction/job-types.ts';
import { fileJobs } from '../files/job-types.ts';
import { schemaJobs } from '../schema/job-types.ts';
import { searchJobs } from '../search/job-types.ts';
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
