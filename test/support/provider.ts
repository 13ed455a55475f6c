import { createHash, randomBytes } from 'node:crypto';
import { exportJWK, generateKeyPair } from 'jose';
import Provider from 'oidc-provider';
import { listen } from '../../local/cloud/http.ts';

export const CLIENT_ID = 'console';

const PAGE = '<!doctype html><link rel="icon" href="data:,">';

/** A real OpenID provider on loopback. It signs in whichever account `login_hint` names, or else `nextAccount`. */
export async function startProvider(redirectUri = 'http://127.0.0.1/', port = 0) {
  const listener = await listen(port);
  const { privateKey, publicKey } = await generateKeyPair('RS256', { extractable: true });
  const self = {
    issuer: listener.url,
    accounts: {},
    nextAccount: undefined,
    privateKey,
    publicKey,
    close: listener.close,
  };
  const client = { token_endpoint_auth_method: 'none', redirect_uris: [redirectUri] };
  const provider = new Provider(listener.url, {
    clients: [CLIENT_ID, 'another-app'].map((id) => ({ client_id: id, ...client })),
    jwks: { keys: [{ ...(await exportJWK(privateKey)), kid: 'key' }] },
    cookies: { keys: ['test'] },
    claims: { email: ['email', 'email_verified'], profile: ['name', 'groups'] },
    conformIdTokenClaims: false,
    features: {
      devInteractions: { enabled: false },
      // The provider's own pages would load fonts from another host.
      rpInitiatedLogout: {
        logoutSource(context, form) {
          context.body = `${PAGE}${form}<button form="op.logoutForm" name="logout" value="yes">End session</button>`;
        },
        postLogoutSuccessSource(context) {
          context.body = `${PAGE}<h1>Signed out</h1>`;
        },
      },
    },
    clientBasedCORS: () => true,
    interactions: { url: (_context, { uid }) => `/interaction/${uid}` },
    ttl: { IdToken: 600, AccessToken: 600, Interaction: 600, Session: 600, Grant: 600 },
    findAccount: (_context, sub) => ({ accountId: sub, claims: () => ({ sub, ...self.accounts[sub] }) }),
  });

  const serve = provider.callback();
  listener.server.on('request', async (request, response) => {
    if (!request.url.startsWith('/interaction/')) return serve(request, response);
    const { params } = await provider.interactionDetails(request, response);
    const accountId = params.login_hint ?? self.nextAccount;
    const grant = new provider.Grant({ accountId, clientId: params.client_id });
    grant.addOIDCScope(params.scope);
    await provider.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    });
  });

  /** Goes through the authorization code flow with PKCE, as a browser would, and answers the ID token. */
  const signIn = async (account, claims, clientId = CLIENT_ID) => {
    self.accounts[account] = claims;
    const verifier = randomBytes(32).toString('base64url');
    const shared = { client_id: clientId, redirect_uri: redirectUri };
    const challenge = {
      code_challenge: createHash('sha256').update(verifier).digest('base64url'),
      code_challenge_method: 'S256',
    };
    const query = new URLSearchParams({
      ...shared,
      ...challenge,
      response_type: 'code',
      scope: 'openid email profile',
      login_hint: account,
    });
    const cookies = [];
    let location = new URL(`/auth?${query}`, listener.url);
    while (location.origin === listener.url) {
      const { headers } = await fetch(location, {
        redirect: 'manual',
        headers: { cookie: cookies.join('; ') },
      });
      cookies.unshift(...headers.getSetCookie().map((cookie) => cookie.split(';')[0]));
      location = new URL(headers.get('location'), listener.url);
    }
    const body = new URLSearchParams({
      ...shared,
      grant_type: 'authorization_code',
      code: location.searchParams.get('code'),
      code_verifier: verifier,
    });
    return (await (await fetch(`${listener.url}/token`, { method: 'POST', body })).json()).id_token;
  };
  return Object.assign(self, { signIn });
}
