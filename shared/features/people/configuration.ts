import { Path } from '../../contract/common.ts';
import { contract } from '../../contract/index.ts';
import { portable, warnOfLeadingSlash } from '../../core/configuration.ts';
import type { ConfigurationPart } from '../../core/services.ts';
import { grants, groups, subjectExists, users } from '../../model/config/people.ts';
import { mapValues } from '../../util/collections.ts';
import { deleteGroup, deleteUser } from './delete-people.ts';
import { putGrant } from './manage-grants.ts';
import { presentUser, putGroup, putUser } from './manage-people.ts';

export const configuration: ConfigurationPart = {
  collections: {
    groups: portable({
      shape: contract.groups.put.body.required({ key: true }),
      read: (config) => config.get(groups),
      put: ({ services, viewer }, _key, group) => putGroup(services, viewer, group),
      remove: ({ services, viewer }, key) => deleteGroup(services, viewer, key),
    }),
    users: portable({
      shape: contract.users.put.body.required({ key: true }),
      read: (config, all) => (all ? mapValues(config.get(users), presentUser) : {}),
      put: ({ services, viewer }, _key, user) => putUser(services, viewer, user.key, user),
      remove: ({ services, viewer }, key) => deleteUser(services, viewer, key),
    }),
    grants: portable({
      independent: true,
      shape: contract.grants.put.body.extend({ path: Path.default('') }),
      // A grant on one file comes from sharing it, and moves and ends with it. Only a backup has those.
      read: (config, all) =>
        Object.fromEntries(
          Object.entries(config.get(grants)).filter(
            ([, { path }]) => all || path === '' || path.endsWith('/'),
          ),
        ),
      async put({ services, viewer, notices }, key, grant) {
        // Users are not configuration, and differ from one deployment to the next.
        const isForStranger =
          grant.subject.startsWith('user:') && !subjectExists(viewer.config, grant.subject);
        if (isForStranger) notices.push(`The grant ${key} is left out, since there is no such user here.`);
        else await putGrant(services, viewer, grant);
      },
      remove: ({ services, viewer }, _key, grant) => putGrant(services, viewer, { ...grant, access: null }),
      warningsAbout: warnOfLeadingSlash,
    }),
  },
};
