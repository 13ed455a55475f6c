import { contract } from '../../contract/index.ts';
import { portable, warnOfLeadingSlash } from '../../core/configuration.ts';
import type { ConfigurationPart } from '../../core/services.ts';
import { assignments, liveSchema } from '../../model/schema/catalog.ts';
import { assignCategory } from './assign.ts';
import { forgetInDraft, forgetInSchema } from './forget-subject.ts';
import { keepDeletedField, promoteContent } from './promote.ts';

export const configuration: ConfigurationPart = {
  collections: {
    deletedFields: portable({
      shape: contract.schema.listDeletedFields.response.shape.items.element,
      read: (config, all) =>
        Object.fromEntries(
          (all ? config.get(liveSchema).deletedFields : []).map((field) => [field.key, field]),
        ),
      put: ({ services, viewer }, _key, field) => keepDeletedField(services, viewer, field),
    }),
    schema: portable({
      shape: contract.schema.putDraft.body,
      read: (config) => ({
        schema: { fields: config.get(liveSchema).fields, categories: config.get(liveSchema).categories },
      }),
      async put({ services, viewer, notices }, _key, content) {
        const { warnings } = await promoteContent(services, viewer, content);
        notices.push(...warnings.map(({ detail }) => detail));
      },
    }),
    folderCategories: portable({
      independent: true,
      shape: contract.categories.assign.body,
      read: (config) => config.get(assignments),
      put: ({ services, viewer }, _key, { category, ...folder }) =>
        assignCategory(services, viewer, folder, category),
      remove: ({ services, viewer }, _key, folder) => assignCategory(services, viewer, folder, null),
      warningsAbout: warnOfLeadingSlash,
    }),
  },
  forgetSubject: forgetInSchema,
  afterForgetting: forgetInDraft,
};
