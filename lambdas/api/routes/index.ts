import { lazy } from '../../../shared/util/concurrency.ts';
import { findRoute, type Match, matchRoute } from '../http/route.ts';
import { fileRoutes } from './files.ts';
import { searchRoutes } from './search.ts';

/** Most requests are for these. The others are a sixth of a cold start, and load when the first is asked for. */
const everydayRoutes = [...fileRoutes, ...searchRoutes];
const allRoutes = lazy(async () => (await import('./all.ts')).routes);

export async function routeFor(method: string, path: string): Promise<Match> {
  return findRoute(everydayRoutes, method, path) ?? matchRoute(await allRoutes(), method, path);
}
