import type { Feature } from '../../core/feature.ts';

/** Putting new content into a share. */
export const uploads: Feature = {};
