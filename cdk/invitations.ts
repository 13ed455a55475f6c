import type { IUserPool } from 'aws-cdk-lib/aws-cognito';
import type { Function as Lambda } from 'aws-cdk-lib/aws-lambda';
import { USER_POOL_VARIABLE } from '../shared/features/invitations/index.ts';

/** Lets admins make accounts in the deployment's own user pool through the API. */
export function enableInvitations(api: Lambda, userPool: IUserPool): void {
  api.addEnvironment(USER_POOL_VARIABLE, userPool.userPoolId);
  userPool.grant(api, 'cognito-idp:AdminCreateUser');
}
