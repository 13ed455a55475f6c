import * as z from 'zod';
import {
  byId,
  FolderPath,
  Instant,
  Key,
  Name,
  PageQuery,
  Path,
  PersonKey,
  pageOf,
  pageQuery,
  Subject,
} from './common.ts';
import { defineRoute } from './route.ts';

const byPersonKey = z.strictObject({ key: PersonKey });

const FORMER_GROUPS =
  'Deleted groups that the user was in. What a field denies to them stays denied to the user.';

const UserBody = z.strictObject({
  key: PersonKey.optional(),
  name: Name,
  email: z.email().max(254).optional(),
  groups: z.array(PersonKey).max(200).default([]),
  admin: z.boolean().default(false),
  disabled: z
    .boolean()
    .optional()
    .describe('No token or sign-in of theirs works. If left out, it stays as it is.'),
  mailNotifications: z
    .boolean()
    .optional()
    .describe('With false, they get no notification by mail. If left out, it stays as it is.'),
  formerGroups: z.array(PersonKey).max(200).optional().describe(`${FORMER_GROUPS} If left out, they stay.`),
});
export type UserBody = z.output<typeof UserBody>;

const User = z
  .object({
    key: z.string(),
    name: z.string(),
    email: z.string().optional(),
    groups: z.array(z.string()),
    admin: z.boolean(),
    disabled: z.boolean().optional(),
    mailNotifications: z.boolean().optional(),
    formerGroups: z.array(z.string()).optional().describe(FORMER_GROUPS),
  })
  .meta({ id: 'User' });
export type User = z.output<typeof User>;

const Group = z.object({ key: z.string(), name: z.string() }).meta({ id: 'Group' });
export type Group = z.output<typeof Group>;

const Token = z
  .object({
    id: z.string(),
    user: z.string(),
    name: z.string(),
    createdAt: Instant,
    expiresAt: Instant.nullable(),
    readOnly: z.boolean().optional(),
  })
  .meta({ id: 'Token' });
export type Token = z.output<typeof Token>;

const TokenRequest = z.strictObject({
  user: PersonKey,
  name: Name,
  expiresAt: Instant.optional().describe('It never ends later than the API token that makes it.'),
  readOnly: z.boolean().optional().describe('The token changes nothing.'),
});
export type TokenRequest = z.output<typeof TokenRequest>;

export const accessLevels = ['read', 'write', 'admin'] as const;
export type AccessLevel = (typeof accessLevels)[number];

const Grant = z
  .strictObject({ share: Key, path: Path, subject: Subject, access: z.enum(accessLevels) })
  .meta({ id: 'Grant' });
export type Grant = z.output<typeof Grant>;

const GrantChange = Grant.extend({ path: FolderPath.default(''), access: z.enum(accessLevels).nullable() });
export type GrantChange = z.output<typeof GrantChange>;

const Person = z.object({ subject: z.string(), name: z.string(), disabled: z.boolean().optional() });
export type Person = z.output<typeof Person>;

const Oidc = z.object({
  issuer: z.string(),
  clientId: z.string(),
  scopes: z.array(z.string()),
  signOutUrl: z.string().optional().describe("Where a browser ends the provider's own session"),
});

export const users = {
  auth: defineRoute({
    method: 'GET',
    path: '/v1/auth',
    summary: 'Where people sign in. The API takes the ID token as its bearer token',
    access: 'public',
    response: z.object({ oidc: Oidc.nullable() }),
  }),
  me: defineRoute({
    method: 'GET',
    path: '/v1/me',
    summary: 'The caller, with the groups from their sign-in and the grants that they hold',
    access: 'user',
    response: User.extend({ grants: z.array(Grant) }),
  }),
  directory: defineRoute({
    method: 'GET',
    path: '/v1/people',
    summary: 'The names of users and groups, for choosing among them',
    access: 'user',
    query: z.strictObject({ text: z.string().max(200).optional(), ...pageQuery }),
    response: pageOf(Person),
  }),
  list: defineRoute({
    method: 'GET',
    path: '/v1/users',
    summary: 'The users',
    access: 'admin',
    query: PageQuery,
    response: pageOf(User),
  }),
  get: defineRoute({
    method: 'GET',
    path: '/v1/users/{key}',
    summary: 'A user',
    access: 'admin',
    params: byPersonKey,
    response: User,
  }),
  put: defineRoute({
    method: 'PUT',
    path: '/v1/users/{key}',
    summary: 'Creates or replaces a user',
    access: 'admin',
    params: byPersonKey,
    body: UserBody,
    response: User,
  }),
  delete: defineRoute({
    method: 'DELETE',
    path: '/v1/users/{key}',
    summary: 'Deletes a user, with their tokens, grants and what permissions allow them',
    access: 'admin',
    params: byPersonKey,
  }),
};

export const groups = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/groups',
    summary: 'The groups',
    access: 'admin',
    query: PageQuery,
    response: pageOf(Group),
  }),
  get: defineRoute({
    method: 'GET',
    path: '/v1/groups/{key}',
    summary: 'A group',
    access: 'admin',
    params: byPersonKey,
    response: Group,
  }),
  put: defineRoute({
    method: 'PUT',
    path: '/v1/groups/{key}',
    summary: 'Creates or replaces a group',
    access: 'admin',
    params: byPersonKey,
    body: z.strictObject({ key: PersonKey.optional(), name: Name }),
    response: Group,
  }),
  delete: defineRoute({
    method: 'DELETE',
    path: '/v1/groups/{key}',
    summary:
      'Deletes a group, with its memberships and grants. What was denied to it stays denied to its members',
    access: 'admin',
    params: byPersonKey,
  }),
};

export const tokens = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/tokens',
    summary: "The caller's tokens, or all for an admin",
    access: 'user',
    query: PageQuery,
    response: pageOf(Token),
  }),
  create: defineRoute({
    method: 'POST',
    path: '/v1/tokens',
    summary: 'Makes an API token, which is shown this once. Only admins make tokens for others',
    access: 'user',
    body: TokenRequest,
    response: Token.extend({ token: z.string() }),
  }),
  revoke: defineRoute({
    method: 'DELETE',
    path: '/v1/tokens/{id}',
    summary: 'Revokes a token',
    access: 'user',
    params: byId,
  }),
};

export const grants = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/grants',
    summary: 'The grants on folders that the caller manages',
    access: 'user',
    query: z.strictObject({ share: Key.optional(), ...pageQuery }),
    response: pageOf(Grant),
  }),
  put: defineRoute({
    method: 'PUT',
    path: '/v1/grants',
    summary: 'Gives, changes or, with null, removes access to a folder and all below it',
    access: 'manage',
    body: GrantChange,
    response: GrantChange,
  }),
};
