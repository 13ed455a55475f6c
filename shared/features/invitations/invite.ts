import { accessLevels } from '../../contract/access.ts';
import { PersonKey } from '../../contract/common.ts';
import type { Invitation, InvitationRequest } from '../../contract/invitations.ts';
import type { Services } from '../../core/services.ts';
import { Viewer } from '../../model/access/viewer.ts';
import type { Config } from '../../model/config/config.ts';
import { grantKey, grants, type StoredUser, users } from '../../model/config/people.ts';
import { Problem } from '../../util/errors.ts';
import { derivedId } from '../../util/ids.ts';
import { DAY } from '../../util/time.ts';
import { stagedIn } from '../config-as-code/staging.ts';
import { putGrant } from '../people/manage-grants.ts';
import { findByEmail, putUser } from '../people/manage-people.ts';
import { oidcSettings } from '../people/oidc.ts';
import { createToken } from '../people/tokens.ts';
import { USER_POOL_VARIABLE } from './index.ts';

const LINK_LASTS_MS = 30 * DAY;

/** The address itself where it can be a key, as at a first sign-in. */
function freeKeyFor(config: Config, email: string): string {
  const isFree = PersonKey.safeParse(email).success && !config.find(users, email);
  return isFree ? email : `user-${derivedId(email, config.version).slice(0, 12)}`;
}

function requireEnabled(user: StoredUser | undefined): void {
  if (!user?.disabled) return;
  throw new Problem(
    409,
    'user_disabled',
    `The user ${user.key} has this address and is disabled. Enable them first.`,
  );
}

/** Saves the user with their groups and grants, all or nothing, and returns their key. It takes no access away. */
function saveUser(services: Services, viewer: Viewer, request: InvitationRequest): Promise<string> {
  return services.config.change(viewer.user, async (edit) => {
    const staged = { ...services, config: stagedIn(edit) };
    const existing = findByEmail(edit, request.email);
    requireEnabled(existing);
    const key = existing?.key ?? freeKeyFor(edit, request.email.toLowerCase());
    await putUser(staged, viewer, key, {
      name: existing?.name ?? request.name ?? request.email.slice(0, 200),
      email: existing?.email ?? request.email,
      groups: [...(existing?.groups ?? []), ...request.groups],
      admin: existing?.admin ?? false,
    });
    for (const wanted of request.grants) {
      const grant = { ...wanted, subject: `user:${key}` };
      const held = edit.find(grants, grantKey(grant));
      const isMore = !held || accessLevels.indexOf(held.access) < accessLevels.indexOf(grant.access);
      if (isMore) await putGrant(staged, viewer, grant);
    }
    return key;
  });
}

export async function invite(
  services: Services,
  viewer: Viewer,
  request: InvitationRequest,
  link: { id: string; endsBy?: string },
): Promise<Invitation> {
  const user = await saveUser(services, viewer, request);
  const { environment } = services;
  const url = `${environment.url}/`;
  const pool = environment.optional(USER_POOL_VARIABLE);
  if (pool) {
    const { mailInvitation } = await import('./cognito.ts');
    return {
      user,
      url,
      signIn: (await mailInvitation(services, pool, request.email)) ? 'mailed' : 'account',
    };
  }
  if (oidcSettings(environment)) return { user, url, signIn: 'account' };

  const inviter = new Viewer(await services.config.latest(), viewer.caller);
  const expiresAt = new Date(Date.now() + LINK_LASTS_MS).toISOString();
  const { token } = await createToken(services, inviter, { user, name: 'Invitation', expiresAt }, link);
  return { user, url: `${url}#token=${token}`, signIn: 'link' };
}
