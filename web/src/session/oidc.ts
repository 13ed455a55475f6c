import { type User, UserManager } from 'oidc-client-ts';
import { createClient } from '../../../shared/contract/sdk.ts';

const RENEW_BEFORE_MS = 60_000;
const SIGNED_OUT = 'fieldstone.signedOut';

let configured: Promise<UserManager | undefined> | undefined;
let signOutUrl: string | undefined;
let renewal: Promise<User | null> | undefined;

async function configure(): Promise<UserManager | undefined> {
  const { oidc } = await createClient({ url: '' }).users.auth();
  if (!oidc) return undefined;
  signOutUrl = oidc.signOutUrl;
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
  const again = localStorage.getItem(SIGNED_OUT) !== null;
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
  localStorage.removeItem(SIGNED_OUT);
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

/** Ends the provider's session too, or the next person at this browser would be signed in without a password. */
export async function endSession(): Promise<void> {
  const manager = await provider();
  const user = await manager?.getUser();
  await manager?.revokeTokens(['refresh_token']).catch(() => undefined);
  await manager?.removeUser();
  // Not every provider can end a session, so the next sign-in, in whichever tab, also asks for the password.
  localStorage.setItem(SIGNED_OUT, 'yes');
  const endpoint = await manager?.metadataService.getEndSessionEndpoint().catch(() => undefined);
  if (signOutUrl || !manager || !endpoint) return location.assign(signOutUrl ?? '/');
  // A provider refuses a way back that is not registered, so none is asked for. Only Cognito reads `logout_uri`.
  const extraQueryParams = { client_id: manager.settings.client_id, logout_uri: `${location.origin}/` };
  await manager.signoutRedirect({ id_token_hint: user?.id_token, extraQueryParams });
}
