import { contract } from '../../contract/index.ts';
import { portable } from '../../core/configuration.ts';
import type { ConfigurationPart } from '../../core/services.ts';
import { settings } from '../../model/config/settings.ts';
import { changeSettings } from './change.ts';

export const configuration: ConfigurationPart = {
  collections: {
    settings: portable({
      shape: contract.system.updateSettings.body,
      read: (config) => ({ settings: config.get(settings) }),
      put: ({ services, viewer }, _key, value) => changeSettings(services, viewer.user, value),
    }),
  },
};
