import { type User, UserManager } from 'oidc-client-ts';
import { createClient } from '../../../shared/contract/sdk.ts';

const RENEW_BEFORE_MS = 60_000;

let configured: Promise<UserManager | undefined> | undefined;
let renewal: Promise<User | null> | undefined;

async function configure(): Promise<UserManager | undefined> {
  const { oidc } = await createClient({ url: '' }).users.auth();
  if (!oidc) return undefined;
  return new UserManager({
    authority: oidc.issuer,
    client_id: oidc.clientId,
    scope: oidc.scopes.join(' '),
    redirect_uri: `${location.origin}/`,
    automaticSilentRenew: false,
  });
}

/** The authorization code flow with PKCE, or nothing where the deployment has no identity provider. */
function provider(): Promise<UserManager | undefined> {
  configured ??= configure().catch((error) => {
    configured = undefined;
    throw error;
  });
  return configured;
}

export async function hasProvider(): Promise<boolean> {
  return (await provider()) !== undefined;
}

export async function beginSignIn(): Promise<void> {
  const again = sessionStorage.getItem('fieldstone.signedOut') !== null;
  await (await provider())?.signinRedirect({
    state: location.pathname + location.search,
    prompt: again ? 'login' : undefined,
  });
}

/** Redeems the provider's answer in the address, and goes back to where the sign-in began. */
export async function finishSignIn(): Promise<void> {
  const answer = location.href;
  history.replaceState(null, '', '/');
  const user = await (await provider())?.signinRedirectCallback(answer);
  sessionStorage.removeItem('fieldstone.signedOut');
  if (typeof user?.state === 'string') history.replaceState(null, '', user.state);
}

export async function idToken(): Promise<string | undefined> {
  const manager = await provider();
  const user = await manager?.getUser();
  if (!manager || !user) return undefined;
  if (!user.refresh_token || user.profile.exp * 1000 > Date.now() + RENEW_BEFORE_MS) return user.id_token;
  // Requests share one renewal, since a refresh token may be good for one use only.
  renewal ??= manager
    .signinSilent()
    .catch(() => null)
    .finally(() => {
      renewal = undefined;
    });
  return ((await renewal) ?? user).id_token;
}

/** Providers differ in how their own session ends, so the next sign-in asks for the password again. */
export async function endSession(): Promise<void> {
  const manager = await provider();
  await manager?.revokeTokens(['refresh_token']).catch(() => undefined);
  await manager?.removeUser();
  sessionStorage.setItem('fieldstone.signedOut', 'yes');
  location.assign('/');
}
