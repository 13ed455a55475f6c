import { views } from '../../contract/views.ts';
import { keyed, route } from '../../core/http/route.ts';
import type { Services } from '../../core/services.ts';
import { type Viewer, viewerOf } from '../../model/access/viewer.ts';
import { deleteView, listViews, readView, saveView } from './views.ts';

export const viewRoutes = [
  route(views.list, async ({ services, viewer, query }) => listViews(await latest(services, viewer), query)),
  route(views.get, async ({ services, viewer, params }) =>
    readView(await latest(services, viewer), params.key),
  ),
  route(views.put, ({ services, viewer, params, body }) => saveView(services, viewer, keyed(params, body))),
  route(views.delete, ({ services, viewer, params }) => deleteView(services, viewer, params.key)),
];

/** Another instance may have saved a view a moment ago, and its owner expects to see it. */
async function latest(services: Services, { caller }: Viewer): Promise<Viewer> {
  return viewerOf(await services.config.latest(), caller);
}
