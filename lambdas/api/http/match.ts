import type { Route } from '../../../shared/core/http/route.ts';
import { memoize } from '../../../shared/util/concurrency.ts';
import { notFound, Problem } from '../../../shared/util/errors.ts';
import { quote } from '../../../shared/util/text.ts';

export interface Match {
  route: Route;
  params: Record<string, string>;
}

const partsOf = memoize(({ definition }: Route): string[] => definition.path.split('/'));

function paramsOf(parts: string[], segments: string[]): Record<string, string> | undefined {
  if (parts.length !== segments.length) return undefined;
  const params: Record<string, string> = {};
  for (const [index, part] of parts.entries()) {
    const segment = segments[index] ?? '';
    if (part.startsWith('{') && segment !== '') params[part.slice(1, -1)] = segment;
    else if (part !== segment) return undefined;
  }
  return params;
}

/** `path` arrives decoded. A fixed segment beats a parameter, so `/v1/files/lookup` is no file's id. */
function matchesOf(routes: Route[], path: string): Match[] {
  const segments = path.split('/');
  return routes
    .flatMap((route) => {
      const params = paramsOf(partsOf(route), segments);
      return params ? [{ route, params }] : [];
    })
    .sort((left, right) => Object.keys(left.params).length - Object.keys(right.params).length);
}

export function findRoute(routes: Route[], method: string, path: string): Match | undefined {
  return matchesOf(routes, path).find(({ route }) => route.definition.method === method);
}

/** Throws if no route fits. */
export function matchRoute(routes: Route[], method: string, path: string): Match {
  const match = findRoute(routes, method, path);
  if (match) return match;
  const allowed = new Set(matchesOf(routes, path).map(({ route }) => route.definition.method));
  if (allowed.size === 0) throw notFound(`route ${quote(path)}. /v1/openapi.json lists those that exist`);
  throw new Problem(405, 'method_not_allowed', `This route takes ${[...allowed].join(', ')}, not ${method}.`);
}
