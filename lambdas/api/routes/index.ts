import { findRoute, type Match, matchRoute } from '../../../shared/core/http/route.ts';
import { fileRoutes } from '../../../shared/features/files/routes.ts';
import { searchRoutes } from '../../../shared/features/search/routes.ts';
import { lazy } from '../../../shared/util/concurrency.ts';

/** Most requests are for these. The others are a sixth of a cold start, and load when the first is asked for. */
const everydayRoutes = [...fileRoutes, ...searchRoutes];
const allRoutes = lazy(async () => (await import('./all.ts')).routes);

export async function routeFor(method: string, path: string): Promise<Match> {
  return findRoute(everydayRoutes, method, path) ?? matchRoute(await allRoutes(), method, path);
}
