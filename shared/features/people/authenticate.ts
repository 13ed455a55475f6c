import type { Credential } from '../../core/http/route.ts';
import type { Services } from '../../core/services.ts';
import { activeUser, type StoredUser } from '../../model/config/people.ts';
import type { Caller } from '../../model/files/caller.ts';
import { Problem } from '../../util/errors.ts';
import { userOfProviderToken } from './sign-in.ts';
import { findToken } from './tokens.ts';

export interface SignedIn {
  caller: Caller;
  user: StoredUser;
  credential: Credential;
}

async function holderOf(
  services: Services,
  token: string,
): Promise<{ key?: string; credential: Credential }> {
  if (token.split('.').length === 3)
    return { key: await userOfProviderToken(services, token), credential: {} };
  const { user, expiresAt, readOnly } = (await findToken(services, token)) ?? {};
  return { key: user, credential: { expiresAt: expiresAt ?? undefined, readOnly } };
}

/** The user behind an `Authorization` header. Nothing but a valid token yields one. */
export async function authenticate(services: Services, header: string | undefined): Promise<SignedIn> {
  const token = /^Bearer +(\S+)$/i.exec(header ?? '')?.[1];
  if (token === undefined)
    throw new Problem(401, 'unauthenticated', 'Send a token, as "Authorization: Bearer TOKEN".');
  const { key, credential } = await holderOf(services, token);
  if (key === undefined) throw new Problem(401, 'invalid_token', 'The token is unknown, expired or revoked.');

  const user =
    activeUser(await services.config.current(), key) ?? activeUser(await services.config.latest(), key);
  if (!user)
    throw new Problem(401, 'user_disabled', 'This user is disabled. An admin can enable them again.');
  return { caller: { type: 'user', key }, user, credential };
}

export function requireWritable({ readOnly }: Credential): void {
  if (readOnly)
    throw new Problem(403, 'read_only_token', 'This token is read-only. Use another to change anything.');
}
