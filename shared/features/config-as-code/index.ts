import type { Feature } from '../../core/feature.ts';

/** Pulling and pushing the configuration, by the API or at a deploy. */
export const configAsCode: Feature = {};
