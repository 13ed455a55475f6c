import { type HttpResponse, RawResponse } from '../../../shared/core/http/raw-response.ts';
import type { RawRequest } from '../../../shared/core/http/route.ts';

/** Between API Gateway's shapes and the web's `Request` and `Response`, which extensions use. */

export function toWebRequest(
  url: string,
  path: string,
  { method, query, headers, bytes }: RawRequest,
): Request {
  const target = new URL(url);
  target.pathname = path;
  target.search = query.toString();
  const named = Object.entries(headers).flatMap(([name, value]): [string, string][] =>
    value === undefined ? [] : [[name, value]],
  );
  return new Request(target, {
    method,
    headers: named,
    body: method === 'GET' || method === 'HEAD' ? undefined : bytes,
  });
}

export function toWebResponse({
  statusCode,
  headers = {},
  cookies = [],
  body,
  isBase64Encoded,
}: HttpResponse): Response {
  const named = Object.entries(headers).map(([name, value]): [string, string] => [name, String(value)]);
  const all = [...named, ...cookies.map((cookie): [string, string] => ['set-cookie', cookie])];
  return new Response(body ? Buffer.from(body, isBase64Encoded ? 'base64' : 'utf8') : null, {
    status: statusCode,
    headers: all,
  });
}

export async function fromWebResponse(response: Response): Promise<HttpResponse> {
  const headers = [...response.headers].filter(
    ([name]) => !['set-cookie', 'content-length', 'transfer-encoding'].includes(name),
  );
  const raw = new RawResponse(
    response.status,
    Object.fromEntries(headers),
    Buffer.from(await response.arrayBuffer()),
  );
  return { ...raw.response, cookies: response.headers.getSetCookie() };
}
