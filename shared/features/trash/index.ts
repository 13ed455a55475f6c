import type { Feature } from '../../core/feature.ts';
import { noteDeletions } from './note.ts';

/** Deleted files and folders: listing them, restoring them, and removing them for good. */
export const trash: Feature = {
  jobTypes: () => import('./job-types.ts'),
  afterRelay: noteDeletions,
};
