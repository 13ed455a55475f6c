import type { Feature } from '../../core/feature.ts';

/** Edits of many files, and their undo. */
export const bulk: Feature = {
  jobTypes: () => import('./job-types.ts'),
};
