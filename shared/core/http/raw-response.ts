import type { APIGatewayProxyStructuredResultV2 } from 'aws-lambda';

export type HttpResponse = APIGatewayProxyStructuredResultV2;

export const SAFE_HEADERS = { 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' };

/** An answer that is not the route's JSON: an image, a redirect, a page. */
export class RawResponse {
  readonly response: HttpResponse;

  constructor(statusCode: number, headers: Record<string, string>, body: string | Buffer = '') {
    const isBase64Encoded = typeof body !== 'string';
    const text = isBase64Encoded ? body.toString('base64') : body;
    this.response = { statusCode, headers: { ...SAFE_HEADERS, ...headers }, body: text, isBase64Encoded };
  }
}
