import type * as z from 'zod';
import { Path } from '../contract/common.ts';
import type { CollectionName } from '../contract/config.ts';
import { contract } from '../contract/index.ts';
import { automations } from '../features/automations/definitions.ts';
import { deleteAutomation, putAutomation } from '../features/automations/save.ts';
import { deleteTemplate, putTemplate, templates } from '../features/extraction/templates.ts';
import { deleteInbox, inboxes, putInbox } from '../features/mail/inboxes.ts';
import { putGrant } from '../features/people/manage-grants.ts';
import { deleteGroup, deleteUser, presentUser, putGroup, putUser } from '../features/people/manage-people.ts';
import { assignCategory } from '../features/schema/assign.ts';
import { keepDeletedField, promoteContent } from '../features/schema/promote.ts';
import { savedViews, saveView } from '../features/search/views.ts';
import { grants, groups, subjectExists, users } from '../model/access/people.ts';
import { Viewer } from '../model/access/viewer.ts';
import type { Config } from '../model/config/config.ts';
import { changeSettings, settings } from '../model/config/settings.ts';
import { assignments, liveSchema } from '../model/schema/catalog.ts';
import { mapValues } from '../util/collections.ts';
import type { Services } from './services.ts';

export interface Stage {
  services: Services;
  viewer: Viewer;
  notices: string[];
}

/** How a part of the configuration is read and written as items. It goes through the same code as its own routes. */
export interface Portable<Value = never> {
  shape: z.ZodType<Value>;
  /** With `all`, for a backup, also what belongs to single users. */
  read(config: Config, all: boolean): Record<string, object>;
  put(stage: Stage, key: string, value: Value): Promise<unknown>;
  remove?(stage: Stage, key: string, existing: Value): Promise<unknown>;
}

function portable<Value>(definition: Portable<Value>): Portable<unknown> {
  return definition;
}

/** In the order in which they are applied. */
export const portables: Record<CollectionName, Portable<unknown>> = {
  settings: portable({
    shape: contract.system.updateSettings.body,
    read: (config) => ({ settings: config.get(settings) }),
    put: ({ services, viewer }, _key, value) => changeSettings(services, viewer.user, value),
  }),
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
    put: ({ services, viewer }, _key, content) => promoteContent(services, viewer, content),
  }),
  folderCategories: portable({
    shape: contract.categories.assign.body,
    read: (config) => config.get(assignments),
    put: ({ services, viewer }, _key, { category, ...folder }) =>
      assignCategory(services, viewer, folder, category),
    remove: ({ services, viewer }, _key, folder) => assignCategory(services, viewer, folder, null),
  }),
  grants: portable({
    shape: contract.grants.put.body.extend({ path: Path.default('') }),
    // A grant on one file comes from sharing it, and moves and ends with it. Only a backup has those.
    read: (config, all) =>
      Object.fromEntries(
        Object.entries(config.get(grants)).filter(([, { path }]) => all || path === '' || path.endsWith('/')),
      ),
    async put({ services, viewer, notices }, key, grant) {
      // Users are not configuration, and differ from one deployment to the next.
      const isForStranger = grant.subject.startsWith('user:') && !subjectExists(viewer.config, grant.subject);
      if (isForStranger) notices.push(`The grant ${key} is left out, since there is no such user here.`);
      else await putGrant(services, viewer, grant);
    },
    remove: ({ services, viewer }, _key, grant) => putGrant(services, viewer, { ...grant, access: null }),
  }),
  templates: portable({
    shape: contract.extraction.putTemplate.body.required({ key: true }),
    read: (config) => config.get(templates),
    put: ({ services, viewer }, _key, template) => putTemplate(services, viewer, template),
    remove: ({ services, viewer }, key) => deleteTemplate(services, viewer, key),
  }),
  inboxes: portable({
    shape: contract.inbox.put.body.required({ key: true }),
    read: (config, all) => (all ? config.get(inboxes) : {}),
    put: ({ services, viewer }, _key, inbox) => putInbox(services, viewer, inbox),
    remove: ({ services, viewer }, key) => deleteInbox(services, viewer, key),
  }),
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
  automations: portable({
    shape: contract.automations.put.body.required({ key: true }),
    read: (config) => mapValues(config.get(automations), ({ definition }) => definition),
    put: ({ services, viewer }, _key, automation) => putAutomation(services, viewer.user, automation),
    remove: ({ services, viewer }, key) => deleteAutomation(services, viewer.user, key),
  }),
};
