import type { Feature } from '../../core/feature.ts';

/** Connecting and disconnecting buckets. */
export const shares: Feature = {};
