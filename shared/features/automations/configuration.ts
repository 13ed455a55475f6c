import { contract } from '../../contract/index.ts';
import { portable } from '../../core/configuration.ts';
import type { ConfigurationPart } from '../../core/services.ts';
import { mapValues } from '../../util/collections.ts';
import { automations, requireAutomation } from './definitions.ts';
import { forgetSubject } from './forget-subject.ts';
import { deleteAutomation, putAutomation } from './save.ts';
import { automationsUsing } from './uses.ts';
import { warningsAbout } from './warnings/index.ts';

export const configuration: ConfigurationPart = {
  collections: {
    automations: portable({
      shape: contract.automations.put.body.required({ key: true }),
      read: (config) => mapValues(config.get(automations), ({ definition }) => definition),
      put: ({ services, viewer }, _key, automation) => putAutomation(services, viewer.user, automation),
      remove: ({ services, viewer }, key) => deleteAutomation(services, viewer.user, key),
      warningsAbout: (config, key) => warningsAbout(config, requireAutomation(config, key).definition),
    }),
  },
  forgetSubject,
  usesOf: (config, part) => automationsUsing(config, part).map((key) => ({ collection: 'automations', key })),
};
