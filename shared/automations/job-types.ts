import { backfill } from './jobs/backfill.ts';
import { automationScan } from './jobs/scan.ts';
import { scheduledRuns } from './jobs/scheduled-runs.ts';

export const automationJobs = { backfill, automationScan, scheduledRuns };
