import type { Feature } from '../../core/feature.ts';

/** Editing and promoting fields and categories. */
export const schema: Feature = {
  jobTypes: () => import('./job-types.ts'),
  configuration: () => import('./configuration.ts'),
};
