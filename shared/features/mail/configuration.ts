import { contract } from '../../contract/index.ts';
import { portable } from '../../core/configuration.ts';
import type { ConfigurationPart } from '../../core/services.ts';
import { deleteInbox, inboxes, putInbox } from './inboxes.ts';

export const configuration: ConfigurationPart = {
  collections: {
    inboxes: portable({
      shape: contract.inbox.put.body.required({ key: true }),
      read: (config, all) => (all ? config.get(inboxes) : {}),
      put: ({ services, viewer }, _key, inbox) => putInbox(services, viewer, inbox),
      remove: ({ services, viewer }, key) => deleteInbox(services, viewer, key),
    }),
  },
};
