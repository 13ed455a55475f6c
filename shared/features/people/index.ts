import type { Feature } from '../../core/feature.ts';

/** Users, groups, grants, tokens and sign-in. */
export const people: Feature = {
  configuration: () => import('./configuration.ts'),
};
