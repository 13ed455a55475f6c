import { jobType } from '../../core/jobs/job.ts';
import { AUTOMATION_SCAN_JOB, BACKFILL_JOB, SCHEDULED_RUNS_JOB } from './job-names.ts';
import { backfill } from './many-files/backfill.ts';
import { automationScan } from './many-files/scan.ts';
import { scheduledRuns } from './many-files/scheduled-runs.ts';

export const jobTypes = [
  jobType(BACKFILL_JOB, backfill),
  jobType(AUTOMATION_SCAN_JOB, automationScan),
  jobType(SCHEDULED_RUNS_JOB, scheduledRuns),
];
