import type { JWTPayload, JWTVerifyGetKey } from 'jose';
import type { Environment } from '../../aws/environment.ts';
import { messageOf, Problem } from '../../util/errors.ts';
import { SECOND } from '../../util/time.ts';

export const OIDC_VARIABLE = 'FIELDSTONE_OIDC';

export interface OidcSettings {
  issuer: string;
  clientId: string;
  /** The audience of access tokens for the API, where the provider names one. */
  audience?: string;
  groupsClaim?: string;
  scopes?: string[];
  /** Takes the token's `email` as verified, for a provider that does not say and lets nobody choose their own. */
  trustEmail?: boolean;
  /** Where the browser goes to end the provider's own session. The default is its `end_session_endpoint`. */
  signOutUrl?: string;
  /** Whoever first signs in with this verified address becomes an admin. */
  adminEmail?: string;
}

export function oidcSettings(environment: Environment): OidcSettings | undefined {
  const json = environment.optional(OIDC_VARIABLE);
  return json === undefined ? undefined : JSON.parse(json);
}

/** What a valid token says about its holder. */
export interface Identity {
  issuer: string;
  subject: string;
  name: string | undefined;
  /** Only from an ID token in which the provider vouches for it. */
  verifiedEmail: string | undefined;
  /** Absent if the token does not say. */
  groups: string[] | undefined;
  issuedAt: number;
  /** When the person last proved who they are. Refreshed tokens repeat it. */
  signedInAt: number;
}

/** The token is not acceptable, for a reason that is safe to tell. */
export class RefusedToken extends Error {}

/** Only algorithms with a public key: with a shared one, the provider's key could be used to sign. */
const ALGORITHMS = ['RS256', 'RS384', 'RS512', 'PS256', 'PS384', 'PS512', 'ES256', 'ES384', 'ES512', 'EdDSA'];
const PROVIDER_TIMEOUT_MS = 5 * SECOND;
const MAX_GROUPS = 200;

export class OidcVerifier {
  readonly settings: OidcSettings;
  #keys: JWTVerifyGetKey | undefined;

  constructor(settings: OidcSettings) {
    this.settings = settings;
  }

  async verify(token: string): Promise<Identity> {
    const { jwtVerify, errors } = await import('jose');
    const options = {
      issuer: this.settings.issuer,
      algorithms: ALGORITHMS,
      requiredClaims: ['exp', 'iat', 'sub'],
      clockTolerance: 5,
    };
    const findKey: JWTVerifyGetKey = async (header, input) => {
      try {
        this.#keys ??= await this.#discoverKeys();
        return await this.#keys(header, input);
      } catch (error) {
        if (error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWKSMultipleMatchingKeys)
          throw error;
        throw new Problem(
          503,
          'provider_unavailable',
          `The identity provider's keys cannot be read: ${messageOf(error)}`,
        );
      }
    };
    try {
      return this.#identityIn((await jwtVerify(token, findKey, options)).payload);
    } catch (error) {
      throw error instanceof errors.JOSEError ? new RefusedToken(error.message) : error;
    }
  }

  async #discoverKeys(): Promise<JWTVerifyGetKey> {
    const { createRemoteJWKSet } = await import('jose');
    const url = `${this.settings.issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
    const response = await fetch(url, { signal: AbortSignal.timeout(PROVIDER_TIMEOUT_MS) });
    if (!response.ok) throw new Error(`${url} answered ${response.status}.`);
    const { jwks_uri: keysUrl } = (await response.json()) as { jwks_uri: string };
    return createRemoteJWKSet(new URL(keysUrl), { timeoutDuration: PROVIDER_TIMEOUT_MS });
  }

  #identityIn(claims: JWTPayload): Identity {
    const { issuer, clientId, audience, trustEmail, groupsClaim = 'groups' } = this.settings;
    // Cognito's access tokens have no `aud`, and name the client in `client_id`.
    const audiences = [claims.aud ?? claims.client_id].flat();
    const isIdToken =
      claims.aud !== undefined && audiences.includes(clientId) && claims.token_use !== 'access';
    if (!audiences.includes(clientId) && !(audience && audiences.includes(audience))) {
      throw new RefusedToken('it is meant for another audience');
    }
    const verified = isIdToken && vouchesForEmail(claims, trustEmail);
    // Cognito leaves the claim out of both its tokens when a user is in no group.
    const groups = claims[groupsClaim] ?? (isIdToken || groupsClaim === 'cognito:groups' ? [] : undefined);
    return {
      issuer,
      subject: String(claims.sub),
      name: typeof claims.name === 'string' ? claims.name.slice(0, 200).toWellFormed() : undefined,
      verifiedEmail: verified && typeof claims.email === 'string' ? claims.email : undefined,
      groups: groups === undefined ? undefined : groupKeys([groups].flat()),
      issuedAt: Number(claims.iat),
      signedInAt: Number(claims.auth_time ?? claims.iat),
    };
  }
}

/** Entra ID has no `email_verified`. Its `xms_edov` says that the owner of the address's domain is verified. */
function vouchesForEmail({ email_verified, xms_edov }: JWTPayload, unlessDenied = false): boolean {
  return /^(true|1)$/i.test(String(email_verified ?? xms_edov ?? unlessDenied));
}

/** A provider's names may hold what a key cannot: `/Finance Team` becomes `Finance-Team`. */
function groupKeys(names: unknown[]): string[] {
  const keys = names.map((name) => String(name).replace(/^\//, '').replace(/[ /]/g, '-'));
  return [...new Set(keys.filter((key) => /^[\w.@-]{1,64}$/.test(key)))].sort().slice(0, MAX_GROUPS);
}
