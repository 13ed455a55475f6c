import type { View, ViewBody } from '../../contract/views.ts';
import type { Services } from '../../core/services.ts';
import { Viewer } from '../../model/access/viewer.ts';
import { type Config, collection } from '../../model/config/config.ts';
import { users } from '../../model/config/people.ts';
import { jsonBytes } from '../../util/collections.ts';
import { forbidden, invalidField, notFound } from '../../util/errors.ts';
import { decodeCursor, type Page, type PageRequest, TextCursor, toPage } from '../../util/pages.ts';
import { quote } from '../../util/text.ts';
import { fieldsOfView, type ViewDefinition, type ViewFields, workingPartOf } from './view-parts.ts';

const MAX_VIEWS_PER_USER = 200;
const MAX_VIEW_BYTES = 32 * 1024;

export interface StoredView extends ViewDefinition, ViewFields {
  key: string;
  owner: string;
  /** Tells the owner from a later user with the same key. */
  ownerId: string | undefined;
}

/** A shared view is stored under its key, and a private one under `OWNER/KEY`, so nobody's keys collide. */
export const savedViews = collection<StoredView>('views');

/** The views that name a field: a shared one by its key, a private one as `OWNER/KEY`. */
export function viewsUsingField(config: Config, field: string): string[] {
  return Object.entries(config.get(savedViews)).flatMap(([key, view]) =>
    view.fields.includes(field) ? [key] : [],
  );
}

function userIdOf({ config, user }: Viewer): string | undefined {
  return config.find(users, user ?? '')?.id;
}

function isOwner(viewer: Viewer, view: StoredView): boolean {
  return view.owner === viewer.user && view.ownerId === userIdOf(viewer);
}

function storageKey({ shared, owner, key }: Pick<StoredView, 'shared' | 'owner' | 'key'>): string {
  return shared ? key : `${owner}/${key}`;
}

/** The viewer's private view of that key comes before a shared one. */
function findView(viewer: Viewer, key: string): StoredView | undefined {
  const mine = viewer.config.find(savedViews, `${viewer.user}/${key}`);
  return mine && isOwner(viewer, mine) ? mine : viewer.config.find(savedViews, key);
}

function present(viewer: Viewer, view: StoredView): View {
  const { key, owner, ownerId: _ownerId, fields: _fields, textFields, ...definition } = view;
  // To anyone else a hidden field must look the same as a deleted one, and neither has a name.
  const { working, notices } = workingPartOf(viewer, definition, {
    textFields,
    named: viewer.admin || isOwner(viewer, view),
  });
  return { key, ...working, owner, notices };
}

export function listViews(viewer: Viewer, { limit, cursor }: PageRequest): Page<View> {
  const after = decodeCursor(cursor, TextCursor) ?? '';
  const views = viewer.config
    .all(savedViews)
    .filter((view) => view.key > after && findView(viewer, view.key) === view)
    .sort((left, right) => (left.key < right.key ? -1 : 1));
  return toPage(
    views.slice(0, limit + 1).map((view) => present(viewer, view)),
    limit,
    ({ key }) => key,
  );
}

export function readView(viewer: Viewer, key: string): View {
  const view = findView(viewer, key);
  if (!view) throw notFound(`view ${quote(key)}`);
  return present(viewer, view);
}

function requireRightTo(viewer: Viewer, view: StoredView | undefined): void {
  if (view && !viewer.admin && !isOwner(viewer, view)) {
    throw forbidden(
      `The shared view ${quote(view.key)} belongs to ${view.owner}. Save yours under another key.`,
    );
  }
}

/** A new view is the caller's, or else that of the user `restoredFor` if there is one. */
export function saveView(
  services: Services,
  { caller, user }: Viewer,
  body: ViewBody & { key: string },
  restoredFor = '',
): Promise<View> {
  const { key, owner: _owner, notices: _notices, ...definition } = body;
  if (jsonBytes(definition) > MAX_VIEW_BYTES)
    throw invalidField('filter', 'too_long', 'A view takes at most 32 KB.');
  return services.config.change(user, (edit) => {
    const viewer = new Viewer(edit, caller);
    const existing = findView(viewer, key);
    const replaced = definition.shared ? edit.find(savedViews, key) : existing;
    requireRightTo(viewer, replaced);
    if (
      !existing &&
      edit.all(savedViews).filter((view) => isOwner(viewer, view)).length >= MAX_VIEWS_PER_USER
    ) {
      throw invalidField('key', 'too_many_entries', `One user has at most ${MAX_VIEWS_PER_USER} views.`);
    }
    const maker = edit.find(users, restoredFor) ?? edit.find(users, user ?? '');
    const { owner, ownerId } = replaced ?? { owner: maker?.key ?? '', ownerId: maker?.id };
    const view = { key, ...definition, owner, ownerId, ...fieldsOfView(viewer, definition) };
    if (existing && storageKey(existing) !== storageKey(view)) edit.remove(savedViews, storageKey(existing));
    edit.put(savedViews, storageKey(view), view);
    return present(viewer, view);
  });
}

export function deleteView(services: Services, { caller, user }: Viewer, key: string): Promise<void> {
  return services.config.change(user, (edit) => {
    const viewer = new Viewer(edit, caller);
    const view = findView(viewer, key);
    if (!view) throw notFound(`view ${quote(key)}`);
    requireRightTo(viewer, view);
    edit.remove(savedViews, storageKey(view));
  });
}
