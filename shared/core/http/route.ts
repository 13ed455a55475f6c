import type { Parsed, RouteDefinition } from '../../contract/route.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import type { Operation } from '../../model/files/record.ts';
import { invalidField, notFound } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';
import type { Services } from '../services.ts';
import type { RawResponse } from './raw-response.ts';

/** A request as it came, for the few routes that read more than the contract describes. */
export interface RawRequest {
  method: string;
  query: URLSearchParams;
  headers: Record<string, string | undefined>;
  bytes: Buffer;
  sourceIp: string;
}

/** The limits of the API token that a request came with. A sign-in has none. */
export interface Credential {
  expiresAt?: string;
  readOnly?: boolean;
}

export interface RouteContext<R extends RouteDefinition> {
  services: Services;
  viewer: R['access'] extends 'public' ? undefined : Viewer;
  credential: Credential;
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
