import type { JobName } from '../../core/jobs/job.ts';
import type { BackfillInput } from './backfill.ts';

export const EXTRACT_JOB: JobName<{ file: string }> = 'extract';
export const EXTRACT_BACKFILL_JOB: JobName<BackfillInput> = 'extractBackfill';
