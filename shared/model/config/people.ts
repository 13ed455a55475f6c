import type { Grant, Group, User } from '../../contract/access.ts';
import { randomId } from '../../util/ids.ts';
import { nowIso } from '../../util/time.ts';
import { type Config, collection } from './config.ts';

export interface StoredUser extends User {
  /** Tells this user from a deleted one who had the same key, whose tokens must stay dead. */
  id: string;
  /** What was made under this key before then is not theirs. Users of the first release have none. */
  createdAt?: string;
  /** Who the user is at the identity provider, once they have signed in. */
  identity?: { issuer: string; subject: string };
  /** The groups that the provider named at the last sign-in. */
  providerGroups?: string[];
  /** When the token that named them was issued, in epoch seconds. */
  providerGroupsAt?: number;
}

export const users = collection<StoredUser>('users');
export const groups = collection<Group>('groups');
export const grants = collection<Grant>('grants');

/** What tells a new user from an earlier one with the same key. */
export function newIdentity(): Pick<StoredUser, 'id' | 'createdAt'> {
  return { id: randomId(), createdAt: nowIso() };
}

export function grantKey({ share, path, subject }: Omit<Grant, 'access'>): string {
  return `${share}:${path}:${subject}`;
}

/** The user with this key, unless they are deleted or disabled. Only such a user has rights. */
export function activeUser(config: Config, key: string): StoredUser | undefined {
  const user = config.find(users, key);
  return user?.disabled ? undefined : user;
}

export function groupsOf(user: StoredUser): string[] {
  return [...new Set([...user.groups, ...(user.providerGroups ?? [])])];
}

export function subjectExists(config: Config, subject: string): boolean {
  const [kind, key = ''] = subject.split(':');
  if (kind === 'user') return config.find(users, key) !== undefined;
  if (kind === 'group') return config.find(groups, key) !== undefined;
  return subject === 'everyone';
}
