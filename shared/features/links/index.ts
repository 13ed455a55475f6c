import type { Feature } from '../../core/feature.ts';

/** Sharing a file with a person, or by a public link. */
export const links: Feature = {};
