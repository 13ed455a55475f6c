import type { Feature } from '../../core/feature.ts';

/** The status of a deployment, and its dead letters. */
export const operations: Feature = {};
