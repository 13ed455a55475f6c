import { LRUCache } from 'lru-cache';
import { singleItem } from '../../aws/keys.ts';
import { PersonKey } from '../../contract/common.ts';
import type { Services } from '../../core/services.ts';
import { emitEvent } from '../../core/timers.ts';
import type { Config, ConfigEdit } from '../../model/config/config.ts';
import { newIdentity, type StoredUser, users } from '../../model/config/people.ts';
import { memoize } from '../../util/concurrency.ts';
import { Problem } from '../../util/errors.ts';
import { derivedId } from '../../util/ids.ts';
import { DAY, MINUTE, nowIso } from '../../util/time.ts';
import { findByEmail } from './manage-people.ts';
import { type Identity, OidcVerifier, oidcSettings, RefusedToken } from './oidc.ts';

/** Anyone can send a bad token, and each event costs money. */
const MAX_FAILURES_A_MINUTE = 30;

const stateOf = memoize(({ environment }: Services) => {
  const settings = oidcSettings(environment);
  return {
    verifier: settings && new OidcVerifier(settings),
    namedAt: new LRUCache<string, number>({ max: 1000 }),
    sessions: new LRUCache<string, true>({ max: 1000 }),
    failures: new LRUCache<string, true>({ max: MAX_FAILURES_A_MINUTE, ttl: MINUTE }),
  };
});

/** The key of the user whom a provider's token stands for. Their first request makes or links the user. */
export async function userOfProviderToken(services: Services, token: string): Promise<string | undefined> {
  const { verifier } = stateOf(services);
  if (!verifier) return undefined;
  const identity = await verifier.verify(token).catch(async (error) => {
    if (!(error instanceof RefusedToken)) throw error;
    await announceFailure(services, token, error.message);
    throw new Problem(401, 'invalid_token', `The token is refused: ${error.message}.`);
  });

  let user = boundTo(await services.config.current(), identity);
  if (!user || ((await isLatestWord(services, user, identity)) && hasNewerGroups(identity, user))) {
    user = await services.config.change(null, (edit) => bind(edit, identity, verifier.settings.adminEmail));
  }
  if (user.disabled) await announceFailure(services, token, 'the user is disabled');
  else await announceSignIn(services, user, identity);
  return user.key;
}

function boundTo(config: Config, { issuer, subject }: Identity): StoredUser | undefined {
  return config
    .all(users)
    .find(({ identity }) => identity?.issuer === issuer && identity.subject === subject);
}

/**
 * Notes when the provider last named a user's groups, and says whether that was in this token.
 * It is kept outside the configuration, which a sign-in that changes nothing should not write.
 */
async function isLatestWord(services: Services, user: StoredUser, identity: Identity): Promise<boolean> {
  const { groups, issuedAt } = identity;
  const { namedAt } = stateOf(services);
  if (groups === undefined) return false;
  if (issuedAt <= (namedAt.get(user.id) ?? 0) && !hasNewerGroups(identity, user)) return false;
  const latest = await services.state.update<number>(
    singleItem('groupsNamedAt', user.id),
    (known = 0) => (issuedAt > known ? issuedAt : undefined),
    { expiresAt: Date.now() + 30 * DAY },
  );
  namedAt.set(user.id, latest ?? issuedAt);
  return latest === issuedAt;
}

/** An older token that is still valid must not bring back the groups that a newer one took away. */
function hasNewerGroups({ groups, issuedAt }: Identity, user: StoredUser): boolean {
  if (groups === undefined || issuedAt < (user.providerGroupsAt ?? 0)) return false;
  return groups.join() !== (user.providerGroups ?? []).join();
}

function bind(edit: ConfigEdit, identity: Identity, adminEmail: string | undefined): StoredUser {
  let user = boundTo(edit, identity) ?? firstSignIn(edit, identity, adminEmail);
  if (hasNewerGroups(identity, user))
    user = { ...user, providerGroups: identity.groups, providerGroupsAt: identity.issuedAt };
  edit.put(users, user.key, user);
  return user;
}

function firstSignIn(config: Config, identity: Identity, adminEmail: string | undefined): StoredUser {
  const { issuer, subject, name, verifiedEmail: email } = identity;
  const namesake = email === undefined ? undefined : findByEmail(config, email);
  // An address that has passed to another account at the same provider does not bring the user with it.
  const invited = namesake?.identity?.issuer === issuer ? undefined : namesake;
  const isFreeKey = (key: string | undefined): boolean =>
    PersonKey.safeParse(key).success && !config.find(users, key ?? '');
  const key = (!namesake && isFreeKey(email) && email) || `user-${derivedId(issuer, subject).slice(0, 12)}`;
  const user = invited ?? {
    ...newIdentity(),
    key,
    name: name || email || key,
    email: namesake ? undefined : email,
    groups: [],
    admin: false,
  };

  const isFirstAdmin =
    email !== undefined &&
    email.toLowerCase() === adminEmail?.toLowerCase() &&
    !config.all(users).some((other) => other.admin && other.identity?.issuer === issuer);
  return { ...user, admin: user.admin || isFirstAdmin, identity: { issuer, subject } };
}

async function announceSignIn(services: Services, user: StoredUser, { signedInAt }: Identity): Promise<void> {
  const id = derivedId('signIn', user.id, signedInAt);
  const { sessions } = stateOf(services);
  if (sessions.has(id)) return;
  const key = singleItem<true>('signIn', id);
  if (!(await services.state.get(key))) {
    await emitEvent(services, { id, type: 'user.signed_in', at: nowIso(), user: user.key, causes: [] });
    await services.state.put(key, true, { expiresAt: Date.now() + 30 * DAY });
  }
  sessions.set(id, true);
}

/** Nothing in a refused token can be believed, so the event names no user. */
async function announceFailure(services: Services, token: string, reason: string): Promise<void> {
  const id = derivedId('signInFailed', token);
  const { failures } = stateOf(services);
  failures.purgeStale();
  if (failures.has(id) || failures.size >= MAX_FAILURES_A_MINUTE) return;
  failures.set(id, true);
  await emitEvent(services, {
    id,
    type: 'user.sign_in_failed',
    at: nowIso(),
    user: null,
    causes: [],
    reason,
  });
}
