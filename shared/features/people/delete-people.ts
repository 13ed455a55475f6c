import { configurationParts } from '../../core/configuration.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import type { Config, ConfigEdit } from '../../model/config/config.ts';
import { grantKey, grants, groups, groupsOf, users } from '../../model/config/people.ts';
import { everyField } from '../../model/schema/catalog.ts';
import { notFound } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';
import { requireAnAdmin } from './manage-people.ts';

/** Takes away all that a subject is allowed, so that the next with its key begins with nothing. */
async function forget(services: Services, viewer: Viewer, edit: ConfigEdit, subject: string): Promise<void> {
  for (const grant of edit.all(grants)) {
    if (grant.subject === subject) edit.remove(grants, grantKey(grant));
  }
  for (const part of await configurationParts(services))
    await part.forgetSubject?.(edit, subject, { services, viewer });
}

/** For a route, after its delete. A push brings the draft up to date by itself. */
export async function afterForgetting(services: Services, subject: string): Promise<void> {
  for (const part of await configurationParts(services)) await part.afterForgetting?.(services, subject);
}

export function deleteUser(services: Services, viewer: Viewer, key: string): Promise<void> {
  return services.config.change(viewer.user, async (edit) => {
    if (!edit.remove(users, key)) throw notFound(`user ${quote(key)}`);
    requireAnAdmin(edit);
    await forget(services, viewer, edit, `user:${key}`);
  });
}

function isDeniedAnything(config: Config, subject: string): boolean {
  return everyField(config).some(({ permissions }) =>
    permissions?.some((rule) => rule.subject === subject && rule.deny?.length),
  );
}

export function deleteGroup(services: Services, viewer: Viewer, key: string): Promise<void> {
  return services.config.change(viewer.user, async (edit) => {
    if (!edit.remove(groups, key)) throw notFound(`group ${quote(key)}`);
    const isDenied = isDeniedAnything(edit, `group:${key}`);
    for (const user of edit.all(users).filter((member) => groupsOf(member).includes(key))) {
      const formerGroups = isDenied ? [...new Set(user.formerGroups).add(key)] : user.formerGroups;
      edit.put(users, user.key, {
        ...user,
        groups: user.groups.filter((group) => group !== key),
        formerGroups,
      });
    }
    await forget(services, viewer, edit, `group:${key}`);
  });
}
