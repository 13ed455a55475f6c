import { jobType } from '../../core/jobs/job.ts';
import { folderJob } from './folders/job.ts';
import { FOLDER_JOBS, TRANSFER_JOB } from './job-names.ts';
import { transferJob } from './one-file/job.ts';

export const jobTypes = [
  jobType(TRANSFER_JOB, transferJob),
  ...Object.values(FOLDER_JOBS).map((name) => jobType(name, folderJob)),
];
