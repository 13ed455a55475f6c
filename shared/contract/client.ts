import type { ProblemBody } from './common.ts';
import { allRoutes, type Contract } from './index.ts';
import type { Parsed, RouteDefinition, Sent } from './route.ts';

export interface ClientOptions {
  url: string;
  token?: string | (() => string | undefined | Promise<string | undefined>);
  fetch?: typeof fetch;
}

export interface CallOptions {
  /** The version that the write expects to find. */
  ifMatch?: number;
  idempotencyKey?: string;
  /** How many seconds the answer may wait for the work to end. */
  wait?: number;
  signal?: AbortSignal;
}

/** Optional where the route takes nothing, or where all that it takes is optional. */
type Part<Name extends string, T> = [T] extends [undefined]
  ? unknown
  : Record<never, never> extends T
    ? { [K in Name]?: T }
    : { [K in Name]: T };

type Query<R> = Sent<R, 'query'> extends infer Q ? { [K in keyof Q]: Q[K] | WidenFlag<Q[K]> } : never;
type WidenFlag<T> = 'true' extends T ? (string extends T ? never : boolean) : never;
type Body<R> = R extends { rawBody: string[] }
  ? { body?: RequestInit['body']; contentType?: string }
  : Part<'body', Sent<R, 'body'>>;

export type Input<R> = Part<'params', Sent<R, 'params'>> & Part<'query', Query<R>> & Body<R> & CallOptions;
export type Answer<R> = R extends { rawResponse: string } ? Response : Parsed<R, 'response'>;

type Call<R> =
  Record<never, never> extends Input<R>
    ? (input?: Input<R>) => Promise<Answer<R>>
    : (input: Input<R>) => Promise<Answer<R>>;

export type Client = { [G in keyof Contract]: { [N in keyof Contract[G]]: Call<Contract[G][N]> } };

/** A refusal, as the API gave it. */
export class FieldstoneError extends Error {
  readonly status: number;
  readonly code: string;
  readonly errors: ProblemBody['errors'];

  constructor(status: number, problem: Partial<ProblemBody>) {
    super(problem.detail ?? `The server answered ${status}.`);
    this.name = 'FieldstoneError';
    this.status = status;
    this.code = problem.code ?? 'http_error';
    this.errors = problem.errors ?? [];
  }
}

interface AnyInput extends CallOptions {
  params?: Record<string, string | number>;
  query?: Record<string, unknown>;
  body?: unknown;
  contentType?: string;
}

export function createClient(options: ClientOptions): Client {
  const client: Record<string, Record<string, unknown>> = {};
  for (const { group, name, route } of allRoutes()) {
    client[group] ??= {};
    client[group][name] = (input: AnyInput = {}) => call(options, route, input);
  }
  return client as Client;
}

async function call(options: ClientOptions, route: RouteDefinition, input: AnyInput): Promise<unknown> {
  const token = typeof options.token === 'function' ? await options.token() : options.token;
  const send = options.fetch ?? fetch;
  const response = await send(urlFor(options.url, route, input), {
    method: route.method,
    headers: headersFor(route, input, token),
    body: route.body ? JSON.stringify(input.body ?? {}) : (input.body as RequestInit['body']),
    signal: input.signal,
  });
  if (!response.ok) {
    // A gateway in front of the API may answer with something that is no problem document.
    const problem = await response.json().catch(() => ({}));
    throw new FieldstoneError(response.status, problem as Partial<ProblemBody>);
  }
  if (route.rawResponse) return response;
  return response.status === 204 ? undefined : response.json();
}

function urlFor(base: string, route: RouteDefinition, { params = {}, query = {} }: AnyInput): string {
  const path = route.path.replace(/\{(\w+)\}/g, (_, name: string) => encodeURIComponent(params[name] ?? ''));
  const pairs = Object.entries(query)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`);
  return `${base.replace(/\/+$/, '')}${path}${pairs.length > 0 ? `?${pairs.join('&')}` : ''}`;
}

function headersFor(route: RouteDefinition, input: AnyInput, token: string | undefined): Headers {
  const headers = new Headers();
  if (token) headers.set('authorization', `Bearer ${token}`);
  if (route.body) headers.set('content-type', 'application/json');
  if (input.contentType) headers.set('content-type', input.contentType);
  if (input.ifMatch !== undefined) headers.set('if-match', `"${input.ifMatch}"`);
  if (input.idempotencyKey) headers.set('idempotency-key', input.idempotencyKey);
  if (input.wait) headers.set('prefer', `wait=${input.wait}`);
  return headers;
}
