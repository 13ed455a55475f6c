import { gzipSync } from 'node:zlib';
import type { HttpResponse } from '../../../shared/core/http/raw-response.ts';

/** A smaller answer arrives in the first few packets anyway. */
const MIN_BYTES = 4096;

/** JSON shrinks nearly as much at the fastest level as at the best. */
const LEVEL = 1;

const TEXT_TYPES = /^text\/|^application\/([\w.-]+\+)?(json|xml)\b/;

function acceptsGzip(acceptEncoding = ''): boolean {
  return acceptEncoding.split(',').some((choice) => {
    const [coding, weight = 'q=1'] = choice.split(';').map((part) => part.trim().toLowerCase());
    return coding === 'gzip' && Number(weight.slice(2)) > 0;
  });
}

/** An HTTP API compresses nothing, and CloudFront only what it may cache. */
export function compressed(response: HttpResponse, acceptEncoding: string | undefined): HttpResponse {
  const { body = '', headers = {}, isBase64Encoded } = response;
  const isPlainText = TEXT_TYPES.test(String(headers['content-type'])) && !headers['content-encoding'];
  if (body.length < MIN_BYTES || !isPlainText || headers['content-range'] || !acceptsGzip(acceptEncoding))
    return response;
  const bytes = gzipSync(Buffer.from(body, isBase64Encoded ? 'base64' : 'utf8'), { level: LEVEL });
  const vary = headers.vary ? `${headers.vary}, accept-encoding` : 'accept-encoding';
  return {
    ...response,
    headers: { ...headers, 'content-encoding': 'gzip', vary },
    body: bytes.toString('base64'),
    isBase64Encoded: true,
  };
}
