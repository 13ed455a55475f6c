import type { Automation } from '../../contract/automations.ts';
import type { JobName } from '../../core/jobs/job.ts';

export const BACKFILL_JOB: JobName<{ automation: Automation; dryRun?: boolean }> = 'backfill';
export const AUTOMATION_SCAN_JOB: JobName<{ automation: string; revision: string }> = 'automationScan';
export const SCHEDULED_RUNS_JOB: JobName<{ automation: Automation; firing: Firing; maxFiles: number }> =
  'scheduledRuns';

/** One time of a schedule. */
export interface Firing {
  id: string;
  at: string;
  filesTruncated: boolean;
}
