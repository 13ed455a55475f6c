import { contract } from '../../contract/index.ts';
import { portable } from '../../core/configuration.ts';
import type { ConfigurationPart } from '../../core/services.ts';
import { Viewer } from '../../model/access/viewer.ts';
import { fieldsOfCategory } from '../../model/schema/catalog.ts';
import { mapValues } from '../../util/collections.ts';
import { savedViews, saveView, viewsUsingField } from './views.ts';

export const configuration: ConfigurationPart = {
  collections: {
    views: portable({
      shape: contract.views.put.body.required({ key: true }),
      read(config, all) {
        const views = Object.entries(config.get(savedViews)).filter(([, { shared }]) => all || shared);
        return mapValues(
          Object.fromEntries(views),
          ({ owner, ownerId: _id, fields: _fields, textFields: _text, ...view }) =>
            all ? { ...view, owner } : view,
        );
      },
      put({ services, viewer }, _key, view) {
        const owner =
          !view.shared &&
          typeof view.owner === 'string' &&
          new Viewer(viewer.config, { type: 'user', key: view.owner });
        return saveView(services, owner || viewer, view, view.shared ? String(view.owner ?? '') : '');
      },
      remove: ({ services, viewer }, key) =>
        services.config.change(viewer.user, (edit) => edit.remove(savedViews, key)),
    }),
  },
  usesOf(config, part) {
    const fields = 'field' in part ? [part.field] : fieldsOfCategory(config, part.category);
    // A view uses every option of a field that it names.
    return fields
      .flatMap((field) => viewsUsingField(config, field))
      .map((key) => ({ collection: 'views', key }));
  },
};
