import type { JobName } from '../../core/jobs/job.ts';
import type { BulkEdit } from './edit.ts';

export const BULK_JOB: JobName<BulkEdit> = 'bulk';
export const UNDO_JOB: JobName<{ job: string }> = 'undo';
