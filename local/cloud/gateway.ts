import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import type { IncomingMessage, RequestListener } from 'node:http';
import type { APIGatewayProxyEventV2, APIGatewayProxyStructuredResultV2 } from 'aws-lambda';
import { readBody, splitTarget } from './http.ts';
import { isThrottle } from './instances.ts';
import { MAX_PAYLOAD_BYTES, type Runtime } from './lambda.ts';
import { ACCOUNT } from './names.ts';
import { AwsError } from './protocol.ts';

const MAX_HEAD_BYTES = 10_240;
const TEXT_TYPES = /^(text\/|application\/(json|xml|javascript))/;

type Answer = APIGatewayProxyStructuredResultV2;

/** Plays API Gateway's HTTP API, with payload format 2.0 and its limits. */
export function httpApi(runtime: Runtime, report: (error: unknown) => void): RequestListener {
  return async (message, response) => {
    const answer = await forward(runtime, message).catch((error) => {
      report(error);
      return refusal(500, 'internal', 'Internal Server Error');
    });
    const body = Buffer.from(answer.body ?? '', answer.isBase64Encoded ? 'base64' : 'utf8');
    const headers = Object.entries(answer.headers ?? {}).map(([name, value]) => [name, String(value)]);
    const length = answer.statusCode === 204 ? [] : [['content-length', String(body.length)]];
    const cookies = (answer.cookies ?? []).map((cookie) => ['set-cookie', cookie]);
    response.writeHead(answer.statusCode ?? 200, [...headers, ...length, ...cookies].flat()).end(body);
  };
}

/** API Gateway's own refusals have only `message`. The rest is there to tell a person the cause. */
function refusal(status: number, code: string, message: string, field?: string): Answer {
  const errors = field ? [{ field, code, detail: message }] : [];
  const body = JSON.stringify({ message, title: message, status, code, detail: message, errors });
  return { statusCode: status, headers: { 'content-type': 'application/problem+json' }, body };
}

function throttled(): Answer {
  const { headers, ...answer } = refusal(503, 'throttled', 'Lambda has no room for this request just now.');
  return { ...answer, headers: { ...headers, 'retry-after': '1' } };
}

async function forward(runtime: Runtime, message: IncomingMessage): Promise<Answer> {
  const tooLarge = refusal(
    413,
    'body_too_large',
    'The request body is too large: Lambda takes at most 6 MB.',
    'body',
  );
  const body = await readBody(message, MAX_PAYLOAD_BYTES);
  if (!body) return tooLarge;
  if (`${message.url}${message.rawHeaders.join('::')}`.length > MAX_HEAD_BYTES) {
    return refusal(
      431,
      'headers_too_large',
      `The URL and headers take at most ${MAX_HEAD_BYTES} bytes.`,
      'headers',
    );
  }
  const { rawPath, rawQuery } = splitTarget(message.url);
  const path = decodeAsGateway(rawPath);
  if (path === undefined)
    return refusal(400, 'malformed_url', 'The path is not percent-encoded properly.', 'path');
  try {
    return JSON.parse(await runtime.invoke('api', JSON.stringify(toEvent(message, path, rawQuery, body))));
  } catch (error) {
    if (error instanceof AwsError && error.status === 413) return tooLarge;
    if (isThrottle(error)) return throttled();
    throw error;
  }
}

/** An HTTP API decodes the path twice, and cuts it at a question mark that this brings out. */
function decodeAsGateway(rawPath: string): string | undefined {
  try {
    return decodeURIComponent(splitTarget(decodeURIComponent(rawPath)).rawPath);
  } catch {
    return undefined;
  }
}

function toEvent(
  message: IncomingMessage,
  path: string,
  rawQueryString: string,
  body: Buffer,
): APIGatewayProxyEventV2 {
  const { cookie, ...named } = message.headersDistinct;
  const headers = Object.fromEntries(
    Object.entries(named).map(([name, values]) => [name, values?.join(',')]),
  );
  const isBase64Encoded =
    body.length > 0 && !(TEXT_TYPES.test(headers['content-type'] ?? '') && isUtf8(body));
  return {
    version: '2.0',
    routeKey: '$default',
    rawPath: path,
    rawQueryString,
    cookies: cookie?.flatMap((line) => line.split('; ')),
    headers,
    body: body.length > 0 ? body.toString(isBase64Encoded ? 'base64' : 'utf8') : undefined,
    isBase64Encoded,
    requestContext: {
      accountId: ACCOUNT,
      apiId: 'local',
      domainName: headers.host ?? '',
      domainPrefix: '',
      http: {
        method: message.method ?? 'GET',
        path,
        protocol: 'HTTP/1.1',
        sourceIp: message.socket.remoteAddress ?? '',
        userAgent: headers['user-agent'] ?? '',
      },
      requestId: randomUUID(),
      routeKey: '$default',
      stage: '$default',
      time: new Date().toISOString(),
      timeEpoch: Date.now(),
    },
  };
}
