import { ACCOUNT, REGION } from './names.ts';
import { AwsError, type AwsService, jsonCall, jsonError, jsonReply, notImplemented } from './protocol.ts';

/** Takes AdminCreateUser as a pool whose users sign in by address does. It mails nothing, and nobody can sign in. */
export function cognitoService(): AwsService {
  const accounts = new Set<string>();
  return {
    describeError: jsonError,
    prepare(request) {
      const { operation, input } = jsonCall(request);
      if (operation !== 'AdminCreateUser') throw notImplemented('any call to Cognito but AdminCreateUser');
      const resource = `arn:aws:cognito-idp:${REGION}:${ACCOUNT}:userpool/${input.UserPoolId}`;
      return {
        operation,
        input,
        permissions: [{ action: 'cognito-idp:AdminCreateUser', resource }],
        async perform() {
          const account = `${input.UserPoolId} ${input.Username}`.toLowerCase();
          const isResent = input.MessageAction === 'RESEND';
          if (isResent && !accounts.has(account))
            throw new AwsError(400, 'UserNotFoundException', 'User does not exist.');
          if (!isResent && accounts.has(account))
            throw new AwsError(
              400,
              'UsernameExistsException',
              'An account with the given email already exists.',
            );
          accounts.add(account);
          return jsonReply({ User: { Enabled: true, UserStatus: 'FORCE_CHANGE_PASSWORD' } });
        },
      };
    },
  };
}
