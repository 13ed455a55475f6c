import type { Feature } from '../../core/feature.ts';

/** Reaches the objects of a share, in S3 or another store. */
export const objects: Feature = {};
