import type { Feature } from '../../core/feature.ts';

/** Reading and restoring values and history. */
export const backup: Feature = {};
