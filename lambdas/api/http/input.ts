import type * as z from 'zod';
import type { RouteDefinition } from '../../../shared/contract/route.ts';
import { type Fault, refused } from '../../../shared/errors.ts';
import { parseJsonBody, requireBodyFits } from './json-body.ts';
import type { RawRequest } from './route.ts';

const MAX_WAIT_SECONDS = 25;

export interface Input {
  params: unknown;
  query: unknown;
  body: unknown;
  ifMatch: number | undefined;
  wait: number;
}

function faultsOf(issue: z.core.$ZodIssue, whole: string): Fault[] {
  const nameOf = (path: PropertyKey[]): string => path.map(String).join('.') || whole;
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => ({
      field: nameOf([...issue.path, key]),
      code: 'unknown_property',
      detail: 'There is no such property.',
    }));
  }
  // Of a union's branches, the one that has the right shape knows best what is wrong.
  const isOtherShape = (issues: z.core.$ZodIssue[]): boolean =>
    issues.some(({ code, path }) => code === 'invalid_type' && path.length === 0);
  const inner =
    (issue.code === 'invalid_key' && issue.issues) ||
    (issue.code === 'invalid_union' && issue.errors.find((issues) => !isOtherShape(issues)));
  if (inner)
    return inner.flatMap((cause) => faultsOf({ ...cause, path: [...issue.path, ...cause.path] }, whole));

  if (issue.code === 'invalid_type' && issue.input === undefined) {
    return [{ field: nameOf(issue.path), code: 'required', detail: 'It is required.' }];
  }
  const code = issue.code === 'invalid_type' ? 'wrong_type' : 'invalid_value';
  return [{ field: nameOf(issue.path), code, detail: issue.message.replace(/\.?$/, '.') }];
}

function parse(schema: z.ZodType, input: unknown, status: number, whole: string): unknown {
  const { success, data, error } = schema.safeParse(input, { reportInput: true });
  if (success) return data;
  throw refused(
    status,
    'invalid_request',
    error.issues.flatMap((issue) => faultsOf(issue, whole)),
  );
}

export function parseBody(schema: z.ZodType, body: unknown): unknown {
  return parse(schema, body, 422, 'body');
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
