import * as z from 'zod';
import { schema } from '../../contract/schema.ts';
import { found, keyed, type Route, type RouteContext, route } from '../../core/http/route.ts';
import { liveSchema } from '../../model/schema/catalog.ts';
import { decodeCursor, toPage } from '../../util/pages.ts';
import { quote } from '../../util/text.ts';
import { categoryRoutes } from './category-routes.ts';
import * as draft from './draft.ts';
import { previewPromotion } from './impact.ts';
import { promote, replaceOptions } from './promote.ts';
import { listVersions, readVersion } from './versions.ts';
import { visibleSchema } from './visible.ts';

type DraftRoute = Extract<(typeof schema)[keyof typeof schema], { conditional: true }>;

function draftRoute<R extends DraftRoute>(
  definition: R,
  editFor: (context: RouteContext<R>) => draft.DraftEdit | Promise<draft.DraftEdit>,
): Route {
  const handle = async (context: RouteContext<R>): Promise<draft.Draft> =>
    draft.editDraft(context.services, await editFor(context), context.ifMatch);
  return { definition, handle };
}

export const schemaRoutes = [
  route(schema.get, ({ viewer }) => visibleSchema(viewer)),
  route(schema.getDraft, ({ services }) => draft.readDraft(services)),

  draftRoute(schema.putDraft, ({ body }) => draft.replaceAll(body)),
  draftRoute(schema.discardDraft, ({ viewer }) => draft.replaceAll(viewer.config.get(liveSchema))),
  draftRoute(schema.putField, ({ params, body }) => draft.putField(keyed(params, body))),
  draftRoute(schema.deleteField, ({ params }) => draft.deleteField(params.key)),
  draftRoute(schema.putCategory, ({ params, body }) => draft.putCategory(keyed(params, body))),
  draftRoute(schema.deleteCategory, ({ params }) => draft.deleteCategory(params.key)),
  draftRoute(schema.duplicateField, ({ params, body }) => draft.duplicateField(params.key, body)),
  draftRoute(schema.duplicateCategory, ({ params, body }) => draft.duplicateCategory(params.key, body)),
  draftRoute(schema.reorderDraft, ({ body }) => draft.reorder(body)),
  draftRoute(schema.restoreField, ({ viewer, params }) => {
    const deleted = viewer.config.get(liveSchema).deletedFields.find(({ key }) => key === params.key);
    return draft.putField(found(deleted, `deleted field ${quote(params.key)}`));
  }),
  draftRoute(schema.restoreVersion, async ({ services, viewer, params }) =>
    draft.replaceAll(await readVersion(services, viewer.config, params.version)),
  ),

  route(schema.promote, ({ services, viewer, body: { dryRun, only } }) =>
    dryRun ? previewPromotion(services, viewer.config, only) : promote(services, viewer, only),
  ),
  route(schema.replaceOptions, ({ services, viewer, params, body }) =>
    replaceOptions(services, viewer, params.key, body.options),
  ),

  route(schema.listDeletedFields, ({ viewer, query }) => {
    const after = decodeCursor(query.cursor, z.string()) ?? '';
    const fields = viewer.config.get(liveSchema).deletedFields.filter(({ key }) => key > after);
    return toPage(
      fields.sort((left, right) => (left.key < right.key ? -1 : 1)),
      query.limit,
      ({ key }) => key,
    );
  }),
  route(schema.listVersions, async ({ services, viewer, query }) => {
    const before = decodeCursor(query.cursor, z.int()) ?? Number.POSITIVE_INFINITY;
    const versions = await listVersions(services, viewer.config, before, query.limit + 1);
    return toPage(
      versions.map(({ blob: _blob, ...version }) => version),
      query.limit,
      ({ version }) => version,
    );
  }),
  route(schema.getVersion, async ({ services, viewer, params: { version } }) => ({
    version,
    ...(await readVersion(services, viewer.config, version)),
  })),
  ...categoryRoutes,
];
