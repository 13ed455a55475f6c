import type { Feature } from '../../core/feature.ts';

/** The workspace's settings. */
export const settings: Feature = {
  configuration: () => import('./configuration.ts'),
};
