import { lazy } from '../../../shared/util/concurrency.ts';
import { findRoute, type Match, matchRoute } from '../http/match.ts';
import { everydayRoutes } from './everyday.ts';

const allRoutes = lazy(async () => (await import('./all.ts')).routes);

export async function routeFor(method: string, path: string): Promise<Match> {
  return findRoute(everydayRoutes, method, path) ?? matchRoute(await allRoutes(), method, path);
}
