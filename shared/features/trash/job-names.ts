import type { JobName } from '../../core/jobs/job.ts';
import type { Place } from '../../model/files/paths.ts';

export interface DeletedFolder extends Place {
  /** Nothing that was deleted later is meant. */
  deletedAt: string;
}

export const RESTORE_JOB: JobName<{ folder: DeletedFolder; to: string }> = 'restoreFolder';
export const PURGE_JOB: JobName<{ folder: DeletedFolder }> = 'purgeFolder';
export const EARLIER_JOB: JobName<{ after: string }> = 'fillTrash';
