import type { Feature } from '../../core/feature.ts';

/** A thread on each file. */
export const comments: Feature = {};
