import type { Feature } from '../../core/feature.ts';
import { helpTransfer, recoverTransfer } from './one-file/run.ts';

/** Moving, copying and deleting files and folders. */
export const transfers: Feature = {
  jobTypes: () => import('./job-types.ts'),
  finishClaim: helpTransfer,
  timers: { transfer: recoverTransfer },
};
