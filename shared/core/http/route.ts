import type { Parsed, RouteDefinition } from '../../contract/route.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import type { Operation } from '../../model/files/record.ts';
import { memoize } from '../../util/concurrency.ts';
import { invalidField, notFound, Problem } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';
import type { Services } from '../services.ts';
import type { RawResponse } from './responses.ts';

/** A request as it came, for the few routes that read more than the contract describes. */
export interface RawRequest {
  method: string;
  query: URLSearchParams;
  headers: Record<string, string | undefined>;
  bytes: Buffer;
  sourceIp: string;
}

export interface RouteContext<R extends RouteDefinition> {
  services: Services;
  viewer: R['access'] extends 'public' ? undefined : Viewer;
  params: Parsed<R, 'params'>;
  query: Parsed<R, 'query'>;
  body: Parsed<R, 'body'>;
  ifMatch: number | undefined;
  /** The same for each resend of a request with an `Idempotency-Key`. */
  operation: Operation;
  /** The seconds of `Prefer: wait`, or 0. */
  wait: number;
  raw: RawRequest;
}

type Result<R> = R extends { rawResponse: string }
  ? RawResponse
  : R extends { response: unknown }
    ? Parsed<R, 'response'> | RawResponse
    : unknown;

export interface Route {
  definition: RouteDefinition;
  handle(context: never): unknown;
}

export function route<R extends RouteDefinition>(
  definition: R,
  handle: (context: RouteContext<R>) => Result<R> | Promise<Result<R>>,
): Route {
  return { definition, handle };
}

/** The body of a `PUT` with the key from its URL. It may repeat that key, but not contradict it. */
export function keyed<T extends { key?: string }>({ key }: { key: string }, body: T): T & { key: string } {
  if (body.key !== undefined && body.key !== key) {
    throw invalidField(
      'key',
      'key_mismatch',
      `The URL says ${quote(key)} and the body ${quote(body.key)}. A key cannot change.`,
    );
  }
  return { key, ...body };
}

export function found<T>(item: T | undefined, what: string): T {
  if (item === undefined) throw notFound(what);
  return item;
}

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
