import type { Feature } from '../../core/feature.ts';

/** Downloading many files as one ZIP. */
export const archives: Feature = {
  jobTypes: () => import('./job-types.ts'),
};
