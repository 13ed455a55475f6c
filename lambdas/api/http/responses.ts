import { STATUS_CODES } from 'node:http';
import { isThrottled } from '../../../shared/aws/clients.ts';
import type { ProblemBody } from '../../../shared/contract/common.ts';
import type { RouteDefinition } from '../../../shared/contract/route.ts';
import type { HttpResponse } from '../../../shared/core/http/raw-response.ts';
import { RawResponse, SAFE_HEADERS } from '../../../shared/core/http/raw-response.ts';
import type { Services } from '../../../shared/core/services.ts';
import { reportError } from '../../../shared/features/extensions/lifecycle.ts';
import { isPlainObject } from '../../../shared/util/collections.ts';
import { Contention } from '../../../shared/util/concurrency.ts';
import { Problem } from '../../../shared/util/errors.ts';

const MAX_FAULTS = 500;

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
    ...((status === 429 || code === 'throttled') && { 'retry-after': '1' }),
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
  if (isThrottled(error)) {
    services.log.warn('A request was throttled.', { error, requestId });
    return problemResponse(
      new Problem(503, 'throttled', 'AWS has no room for this request just now. Send it again.'),
    );
  }
  await reportError(services, 'A request failed.', { error, requestId });
  return problemResponse(
    new Problem(500, 'internal', `Something failed on our side. The log has it under ${requestId}.`),
  );
}
