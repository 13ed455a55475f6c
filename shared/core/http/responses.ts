import { STATUS_CODES } from 'node:http';
import type { APIGatewayProxyStructuredResultV2 } from 'aws-lambda';
import type { ProblemBody } from '../../contract/common.ts';
import type { RouteDefinition } from '../../contract/route.ts';
import { reportError } from '../../features/extensions/lifecycle.ts';
import { isPlainObject } from '../../util/collections.ts';
import { Contention } from '../../util/concurrency.ts';
import { Problem } from '../../util/errors.ts';
import type { Services } from '../services.ts';

export type HttpResponse = APIGatewayProxyStructuredResultV2;

const SAFE_HEADERS = { 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' };
const MAX_FAULTS = 500;

/** An answer that is not the route's JSON: an image, a redirect, a page. */
export class RawResponse {
  readonly response: HttpResponse;

  constructor(statusCode: number, headers: Record<string, string>, body: string | Buffer = '') {
    const isBase64Encoded = typeof body !== 'string';
    const text = isBase64Encoded ? body.toString('base64') : body;
    this.response = { statusCode, headers: { ...SAFE_HEADERS, ...headers }, body: text, isBase64Encoded };
  }
}

export function toResponse({ response, status = 200 }: RouteDefinition, result: unknown): HttpResponse {
  if (result instanceof RawResponse) return result.response;
  if (!response) return { statusCode: 204, headers: SAFE_HEADERS };
  const versioned = isPlainObject(result) &&
    typeof result.version === 'number' && { etag: `"${result.version}"` };
  const headers = { ...SAFE_HEADERS, 'content-type': 'application/json', ...versioned };
  return { statusCode: status, headers, body: JSON.stringify(result) };
}

function problemResponse({ status, code, message, errors }: Problem): HttpResponse {
  const title = STATUS_CODES[status] ?? 'Error';
  const body: ProblemBody = { title, status, code, detail: message, errors: errors.slice(0, MAX_FAULTS) };
  const headers = {
    ...SAFE_HEADERS,
    'content-type': 'application/problem+json',
    ...(status === 401 && { 'www-authenticate': 'Bearer' }),
    ...(status === 429 && { 'retry-after': '1' }),
  };
  return { statusCode: status, headers, body: JSON.stringify(body) };
}

/** The one place where an error becomes HTTP. */
export async function errorResponse(
  services: Services,
  error: unknown,
  requestId: string,
): Promise<HttpResponse> {
  if (error instanceof Problem) return problemResponse(error);
  if (error instanceof Contention) return problemResponse(error.toProblem());
  await reportError(services, 'A request failed.', { error, requestId });
  return problemResponse(
    new Problem(500, 'internal', `Something failed on our side. The log has it under ${requestId}.`),
  );
}
