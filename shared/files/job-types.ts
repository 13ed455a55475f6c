import { crawlJob } from './crawl/job.ts';
import { folderJob } from './folder-jobs/job.ts';
import { transferJob } from './transfers/job.ts';

export const fileJobs = {
  crawl: crawlJob,
  transfer: transferJob,
  moveFolder: folderJob,
  copyFolder: folderJob,
  deleteFolder: folderJob,
};
