import { jobType } from '../../core/jobs/job.ts';
import { exportJob } from './export.ts';
import { exportContents } from './export-contents.ts';
import { importJob } from './import.ts';
import { EXPORT_JOB, IMPORT_JOB } from './job-names.ts';

export const jobTypes = [
  jobType(EXPORT_JOB, { ...exportJob, contents: exportContents }),
  jobType(IMPORT_JOB, importJob),
];
