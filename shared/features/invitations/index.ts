import type { Feature } from '../../core/feature.ts';

/** Bringing a person in by their mail address. */
export const invitations: Feature = {};

/** The id of the deployment's own Cognito user pool. The api function may make users in it. */
export const USER_POOL_VARIABLE = 'FIELDSTONE_USER_POOL';
