import { crawlJob } from '../ingest/crawl/job.ts';
import { folderJob } from './folders/job.ts';
import { transferJob } from './one-file/job.ts';

export const fileJobs = {
  crawl: crawlJob,
  transfer: transferJob,
  moveFolder: folderJob,
  copyFolder: folderJob,
  deleteFolder: folderJob,
};
