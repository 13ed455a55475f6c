import type { Services } from '../../core/services.ts';
import { viewerOf } from '../../model/access/viewer.ts';
import { newIdentity, users } from '../../model/config/people.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { createToken } from './tokens.ts';

const ADMIN = 'admin';

/** Makes sure that the user `admin` exists, is enabled and is an admin, and mints a token for them. */
export async function mintAdminToken(
  services: Services,
): Promise<{ url: string; user: string; token: string }> {
  await services.config.change(null, (edit) => {
    const user = edit.find(users, ADMIN) ?? { ...newIdentity(), key: ADMIN, name: 'Admin', groups: [] };
    edit.put(users, ADMIN, { ...user, admin: true, disabled: undefined });
  });
  const system = viewerOf(await services.config.latest(), SYSTEM);
  const { token } = await createToken(services, system, {
    user: ADMIN,
    name: 'Minted by the token function',
  });
  return { url: services.environment.url, user: ADMIN, token };
}
