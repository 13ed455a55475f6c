import {
  AdminCreateUserCommand,
  CognitoIdentityProviderClient,
} from '@aws-sdk/client-cognito-identity-provider';
import { clientSettings, statusOf } from '../../aws/clients.ts';
import type { Services } from '../../core/services.ts';
import { messageOf, Problem } from '../../util/errors.ts';

function isNamed(error: unknown, name: string): boolean {
  return error instanceof Error && error.name === name;
}

/**
 * Has Cognito make the account and mail its temporary password, or mail a new one to someone who has not
 * signed in yet. Returns false if they have, since then there is nothing to send.
 */
export async function mailInvitation(
  { environment }: Services,
  UserPoolId: string,
  email: string,
): Promise<boolean> {
  const requestHandler = { connectionTimeout: 3000, socketTimeout: 10_000 };
  const client = new CognitoIdentityProviderClient({ ...clientSettings(environment), requestHandler });
  const account = { UserPoolId, Username: email, DesiredDeliveryMediums: ['EMAIL' as const] };
  // Receiving the password is what shows that the address is theirs.
  const UserAttributes = [
    { Name: 'email', Value: email },
    { Name: 'email_verified', Value: 'true' },
  ];
  try {
    await client.send(new AdminCreateUserCommand({ ...account, UserAttributes })).catch((error) => {
      if (!isNamed(error, 'UsernameExistsException')) throw error;
      return client.send(new AdminCreateUserCommand({ ...account, MessageAction: 'RESEND' }));
    });
    return true;
  } catch (error) {
    if (isNamed(error, 'UnsupportedUserStateException')) return false;
    if (![400, 403].includes(statusOf(error) ?? 0)) throw error;
    const advice = 'The user and their access are saved. Invite them again later.';
    throw new Problem(422, 'invitation_refused', `Cognito sent no invitation: ${messageOf(error)} ${advice}`);
  } finally {
    client.destroy();
  }
}
