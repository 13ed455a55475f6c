import type { Services } from '../../core/services.ts';
import { activeUser } from '../../model/config/people.ts';
import { Problem } from '../../util/errors.ts';
import { userOfProviderToken } from './sign-in.ts';
import { userOfToken } from './tokens.ts';

async function requireEnabled({ config }: Services, key: string): Promise<void> {
  if (activeUser(await config.current(), key) ?? activeUser(await config.latest(), key)) return;
  throw new Problem(401, 'user_disabled', 'This user is disabled. An admin can enable them again.');
}

/** The user behind an `Authorization` header. Nothing but a valid token yields one. */
export async function authenticate(
  services: Services,
  header: string | undefined,
): Promise<{ type: 'user'; key: string }> {
  const token = /^Bearer +(\S+)$/i.exec(header ?? '')?.[1];
  if (token === undefined)
    throw new Problem(401, 'unauthenticated', 'Send a token, as "Authorization: Bearer TOKEN".');
  const key = await (token.split('.').length === 3 ? userOfProviderToken : userOfToken)(services, token);
  if (key === undefined) throw new Problem(401, 'invalid_token', 'The token is unknown, expired or revoked.');
  await requireEnabled(services, key);
  return { type: 'user', key };
}
