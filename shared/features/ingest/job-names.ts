import type { JobName } from '../../core/jobs/job.ts';

export const CRAWL_JOB: JobName<CrawlInput> = 'crawl';

export interface CrawlInput {
  share: string;
  /** Fields whose tags are to be brought up to date on every file. */
  tags?: string[];
}
