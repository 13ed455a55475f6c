import type { IncomingMessage } from 'node:http';

/** The buckets allow any origin: the signature is the guard, and a page that has none gets nothing. */
export function corsHeaders({ headers, method }: IncomingMessage): Record<string, string> {
  if (!headers.origin) return {};
  const shared = { 'access-control-allow-origin': '*', 'access-control-expose-headers': 'ETag' };
  if (method !== 'OPTIONS') return shared;
  const wanted = headers['access-control-request-headers'] ?? '';
  return {
    ...shared,
    'access-control-allow-methods': 'GET, HEAD, PUT',
    'access-control-allow-headers': wanted,
  };
}
