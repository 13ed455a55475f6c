import { contract } from '../../contract/index.ts';
import { portable } from '../../core/configuration.ts';
import type { ConfigurationPart } from '../../core/services.ts';
import { deleteTemplate, putTemplate, templates } from './templates.ts';
import { faultsOfExtract } from './validate.ts';

export const configuration: ConfigurationPart = {
  collections: {
    templates: portable({
      shape: contract.extraction.putTemplate.body.required({ key: true }),
      read: (config) => config.get(templates),
      put: ({ services, viewer }, _key, template) => putTemplate(services, viewer, template),
      remove: ({ services, viewer }, key) => deleteTemplate(services, viewer, key),
    }),
  },
  checkCategory: faultsOfExtract,
};
