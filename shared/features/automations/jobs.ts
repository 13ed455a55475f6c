import { backfill } from './many-files/backfill.ts';
import { automationScan } from './many-files/scan.ts';
import { scheduledRuns } from './many-files/scheduled-runs.ts';

export const automationJobs = { backfill, automationScan, scheduledRuns };
