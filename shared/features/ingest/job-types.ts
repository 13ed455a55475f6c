import { jobType } from '../../core/jobs/job.ts';
import { crawlJob } from './crawl/job.ts';
import { CRAWL_PART_JOB, crawlPartJob } from './crawl/part.ts';
import { CRAWL_JOB } from './job-names.ts';

export const jobTypes = [jobType(CRAWL_JOB, crawlJob), jobType(CRAWL_PART_JOB, crawlPartJob)];
