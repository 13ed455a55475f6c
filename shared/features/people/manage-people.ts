import type { Group, Person, User, UserBody } from '../../contract/access.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import type { Config, ConfigEdit } from '../../model/config/config.ts';
import { groups, newIdentity, type StoredUser, users } from '../../model/config/people.ts';
import { type Fault, invalid, Problem } from '../../util/errors.ts';
import { decodeCursor, type Page, type PageRequest, TextCursor, toPage } from '../../util/pages.ts';
import { quote } from '../../util/text.ts';

export function presentUser(user: StoredUser): User {
  const { key, name, email, groups, admin, disabled, formerGroups, mailNotifications } = user;
  return { key, name, email, groups, admin, disabled, formerGroups, mailNotifications };
}

export function findByEmail(config: Config, email: string): StoredUser | undefined {
  return config.all(users).find((user) => user.email?.toLowerCase() === email.toLowerCase());
}

function userFaults(config: Config, key: string, body: UserBody): Fault[] {
  const faults = body.groups
    .filter((group) => !config.find(groups, group))
    .map((group) => ({
      field: 'groups',
      code: 'unknown_group',
      detail: `There is no group ${quote(group)}.`,
    }));
  const namesake = body.email === undefined ? undefined : findByEmail(config, body.email);
  if (namesake && namesake.key !== key) {
    faults.push({
      field: 'email',
      code: 'duplicate_email',
      detail: `The user ${namesake.key} has this address.`,
    });
  }
  return faults;
}

export function requireAnAdmin(edit: ConfigEdit): void {
  if (!edit.all(users).some(({ admin, disabled }) => admin && !disabled)) {
    throw new Problem(409, 'last_admin', 'This is the last admin. Make another user an admin first.');
  }
}

export function putUser(services: Services, viewer: Viewer, key: string, body: UserBody): Promise<User> {
  return services.config.change(viewer.user, (edit) => {
    const faults = userFaults(edit, key, body);
    if (faults.length > 0) throw invalid('invalid_user', faults);
    const { name, email, admin } = body;
    const existing = edit.find(users, key);
    // A program that does not know of `disabled` must not let a user back in by saving them.
    const disabled = body.disabled ?? existing?.disabled;
    // One who is a member again is held to the group's rules by that.
    const former = (body.formerGroups ?? existing?.formerGroups ?? []).filter(
      (group) => !body.groups.includes(group),
    );
    const user = {
      ...(existing ?? newIdentity()),
      key,
      name,
      email,
      groups: [...new Set(body.groups)],
      admin,
      disabled,
      mailNotifications: body.mailNotifications ?? existing?.mailNotifications,
      formerGroups: former.length > 0 ? former : undefined,
    };
    edit.put(users, key, user);
    requireAnAdmin(edit);
    return presentUser(user);
  });
}

export function putGroup(services: Services, viewer: Viewer, group: Group): Promise<Group> {
  return services.config.change(viewer.user, (edit) => {
    edit.put(groups, group.key, group);
    return group;
  });
}

export function listPeople(
  config: Config,
  { text = '', limit, cursor }: PageRequest & { text?: string },
): Page<Person> {
  const after = decodeCursor(cursor, TextCursor) ?? '';
  const people = [
    ...config.all(groups).map(({ key, name }) => ({ subject: `group:${key}`, name })),
    ...config.all(users).map(({ key, name, disabled }) => ({ subject: `user:${key}`, name, disabled })),
  ]
    .filter(
      ({ subject, name }) =>
        subject > after && `${subject} ${name}`.toLowerCase().includes(text.toLowerCase()),
    )
    .sort((left, right) => (left.subject < right.subject ? -1 : 1));
  return toPage(people, limit, ({ subject }) => subject);
}
