import type { JobName } from '../../core/jobs/job.ts';
import type { FolderAction, FolderInput } from './folders/begin.ts';

export const TRANSFER_JOB: JobName<{ transfer: string }> = 'transfer';

export const FOLDER_JOBS: Record<FolderAction['kind'], JobName<FolderInput>> = {
  move: 'moveFolder',
  copy: 'copyFolder',
  delete: 'deleteFolder',
};
