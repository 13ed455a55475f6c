import type { Feature } from '../../core/feature.ts';

/** Listing, reading, editing and downloading files. */
export const files: Feature = {};
