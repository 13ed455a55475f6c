import * as contract from '../../contract/access.ts';
import { found, keyed, route } from '../../core/http/route.ts';
import { grants, groups, groupsOf, users } from '../../model/config/people.ts';
import { quote } from '../../util/text.ts';
import { afterForgetting, deleteGroup, deleteUser } from './delete-people.ts';
import { putGrant } from './manage-grants.ts';
import { listPeople, presentUser, putGroup, putUser } from './manage-people.ts';
import { oidcSettings } from './oidc.ts';
import { createToken, listTokens, revokeToken } from './tokens.ts';

export const peopleRoutes = [
  route(contract.users.auth, ({ services }) => {
    const oidc = oidcSettings(services.environment);
    if (!oidc) return { oidc: null };
    return {
      oidc: {
        issuer: oidc.issuer,
        clientId: oidc.clientId,
        scopes: oidc.scopes ?? ['openid', 'email', 'profile'],
        signOutUrl: oidc.signOutUrl,
      },
    };
  }),
  route(contract.users.me, ({ viewer }) => {
    const user = found(viewer.config.find(users, viewer.user ?? ''), 'such user');
    return { ...presentUser(user), groups: groupsOf(user), grants: viewer.grants };
  }),
  route(contract.users.directory, ({ viewer, query }) => listPeople(viewer.config, query)),
  route(contract.users.list, ({ viewer, query }) => {
    const page = viewer.config.page(users, query);
    return { ...page, items: page.items.map(presentUser) };
  }),
  route(contract.users.get, ({ viewer, params: { key } }) =>
    presentUser(found(viewer.config.find(users, key), `user ${quote(key)}`)),
  ),
  route(contract.users.put, ({ services, viewer, params, body }) =>
    putUser(services, viewer, params.key, keyed(params, body)),
  ),
  route(contract.users.delete, async ({ services, viewer, params: { key } }) => {
    await deleteUser(services, viewer, key);
    await afterForgetting(services, `user:${key}`);
  }),

  route(contract.groups.list, ({ viewer, query }) => viewer.config.page(groups, query)),
  route(contract.groups.get, ({ viewer, params: { key } }) =>
    found(viewer.config.find(groups, key), `group ${quote(key)}`),
  ),
  route(contract.groups.put, ({ services, viewer, params, body }) =>
    putGroup(services, viewer, keyed(params, body)),
  ),
  route(contract.groups.delete, async ({ services, viewer, params: { key } }) => {
    await deleteGroup(services, viewer, key);
    await afterForgetting(services, `group:${key}`);
  }),

  route(contract.tokens.list, ({ services, viewer, query }) => listTokens(services, viewer, query)),
  route(contract.tokens.create, ({ services, viewer, body, operation, credential }) =>
    createToken(services, viewer, body, { id: operation.id, endsBy: credential.expiresAt }),
  ),
  route(contract.tokens.revoke, ({ services, viewer, params }) => revokeToken(services, viewer, params.id)),

  route(contract.grants.list, ({ viewer, query }) =>
    viewer.config.page(
      grants,
      query,
      (grant) => (query.share ?? grant.share) === grant.share && viewer.has('admin', grant),
    ),
  ),
  route(contract.grants.put, ({ services, viewer, body }) => putGrant(services, viewer, body)),
];
