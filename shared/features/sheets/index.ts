import type { Feature } from '../../core/feature.ts';

/** Importing and exporting spreadsheets. */
export const sheets: Feature = {
  jobTypes: () => import('./job-types.ts'),
};
