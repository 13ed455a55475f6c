import type { RouteDefinition } from '../../../shared/contract/route.ts';
import { parse, parseBody } from '../../../shared/contract/validation.ts';
import { parseJsonBody, requireBodyFits } from '../../../shared/core/http/json-body.ts';
import type { RawRequest } from '../../../shared/core/http/route.ts';
import { refused } from '../../../shared/util/errors.ts';

const MAX_WAIT_SECONDS = 25;

export interface Input {
  params: unknown;
  query: unknown;
  body: unknown;
  ifMatch: number | undefined;
  wait: number;
}

function malformed(field: string, detail: string): never {
  throw refused(400, 'invalid_request', [{ field, code: 'invalid_value', detail }]);
}

function readQuery({ query: schema, access, rawBody }: RouteDefinition, query: URLSearchParams): unknown {
  // A public route that takes any body, such as a webhook, takes any query too.
  if (!schema && access === 'public' && rawBody) return undefined;
  const names = [...query.keys()];
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated !== undefined) malformed(repeated, 'Give this parameter once.');
  if (!schema && names[0] !== undefined) malformed(names[0], 'This route takes no query parameters.');
  return schema && parse(schema, Object.fromEntries(query), 400, 'query');
}

function readIfMatch(
  { conditional, method }: RouteDefinition,
  header: string | undefined,
): number | undefined {
  if (header === undefined || header === '*' || method === 'GET') return undefined;
  if (!conditional) malformed('If-Match', 'This route has no version to match.');
  const version = /^(?:W\/)?"?(\d{1,15})"?$/.exec(header)?.[1];
  return version === undefined
    ? malformed('If-Match', 'Give a version in double quotes, like "3".')
    : Number(version);
}

/** Holds a request to its route's schemas. */
export function readInput(route: RouteDefinition, params: Record<string, string>, raw: RawRequest): Input {
  requireBodyFits(raw.bytes);
  return {
    params: route.params && parse(route.params, params, route.method === 'PUT' ? 422 : 404, 'path'),
    query: readQuery(route, raw.query),
    body: route.body && parseBody(route.body, parseJsonBody(raw.bytes)),
    ifMatch: readIfMatch(route, raw.headers['if-match']),
    wait: Math.min(MAX_WAIT_SECONDS, Number(/\bwait=(\d+)/.exec(raw.headers.prefer ?? '')?.[1] ?? 0)),
  };
}
