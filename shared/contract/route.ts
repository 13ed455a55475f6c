import type * as z from 'zod';

/**
 * Who may call a route. `read`, `write` and `manage` name the grant that is needed on the file or folder
 * concerned; `manage` is a grant of `admin` there, and `admin` is a workspace admin.
 */
export type RouteAccess = 'public' | 'user' | 'read' | 'write' | 'manage' | 'admin';

export interface OtherAnswer extends Pick<RouteDefinition, 'response' | 'rawResponse'> {
  description: string;
}

export interface RouteDefinition {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  path: string;
  summary: string;
  access: RouteAccess;
  params?: z.ZodObject;
  query?: z.ZodObject;
  body?: z.ZodType;
  /** Media types of a body that is handed over as bytes, not parsed as JSON. */
  rawBody?: string[];
  /** The JSON answer. Without it and without `rawResponse`, the route answers 204. */
  response?: z.ZodType;
  /** The media type of an answer that the handler builds itself. */
  rawResponse?: string;
  status?: 200 | 201 | 202;
  /** Answers besides the usual one and a problem, by their status or a range such as `4XX`. */
  otherAnswers?: Record<string, OtherAnswer>;
  /** It changes nothing although it is no `GET`, so a read-only token may call it. */
  onlyReads?: boolean;
  /** Honours `If-Match`. */
  conditional?: boolean;
  /** Honours `Prefer: wait=N`. */
  waits?: boolean;
}

export function defineRoute<const R extends RouteDefinition>(route: R): R {
  return route;
}

export function changesNothing({ method, onlyReads }: RouteDefinition): boolean {
  return method === 'GET' || onlyReads === true;
}

type Part = 'params' | 'query' | 'body' | 'response';

/** A part of a route as it is written by whoever sends it. */
export type Sent<R, P extends Part> = R extends Record<P, z.ZodType> ? z.input<R[P]> : undefined;

/** A part of a route after validation. */
export type Parsed<R, P extends Part> = R extends Record<P, z.ZodType> ? z.output<R[P]> : undefined;
