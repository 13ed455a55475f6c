import { hash, randomUUID } from 'node:crypto';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { messageOf } from '../../shared/errors.ts';
import { own } from '../../shared/util/collections.ts';
import type { Keyring } from './credentials.ts';
import { readBody, splitTarget } from './http.ts';
import { AwsError, type AwsService, type Interceptor, notImplemented, type Reply } from './protocol.ts';
import { corsHeaders } from './s3/cors.ts';
import { readClaim, verify } from './sigv4.ts';

const MAX_BODY_BYTES = 16 * 1024 * 1024;

export interface EndpointOptions {
  keyring: Keyring;
  /** By the name in a signature's scope. */
  services: Record<string, AwsService> & { s3: AwsService };
  intercept?: Interceptor;
}

/** One address for every AWS service. The signature says which is meant, and who is calling. */
export function awsEndpoint(options: EndpointOptions): RequestListener {
  return (message, response) => {
    answer(options, message)
      .then((reply) => send(message, response, reply))
      .catch(() => response.destroy());
  };
}

async function answer(
  { keyring, services, intercept }: EndpointOptions,
  message: IncomingMessage,
): Promise<Reply> {
  if (message.method === 'OPTIONS') return { status: 200 };
  let service = services.s3;
  try {
    const { rawPath, rawQuery } = splitTarget(message.url);
    const [path, query] = [decodePath(rawPath), new URLSearchParams(rawQuery)];
    const claim = readClaim(message, query);
    const key = keyring.find(claim.accessKeyId);
    const named = own(services, claim.service);
    service = named ?? service;
    if (!key)
      throw new AwsError(403, 'InvalidAccessKeyId', "The access key is not one of this data folder's.");
    if (!named) throw notImplemented(`the service ${claim.service}`);

    const body = claim.service === 's3' ? Buffer.alloc(0) : await readBody(message, MAX_BODY_BYTES);
    if (!body) throw new AwsError(413, 'RequestEntityTooLargeException', 'The request is too large.');
    const declared = String(message.headers['x-amz-content-sha256'] ?? 'UNSIGNED-PAYLOAD');
    verify(claim, key.secret, {
      message,
      path,
      query,
      payloadHash: claim.service === 's3' ? declared : hash('sha256', body),
    });

    const { perform, ...call } = service.prepare({ message, path, query, body });
    const proceed = async (): Promise<Reply> => perform();
    return await (intercept
      ? intercept({ ...call, principal: key.principal, service: claim.service }, proceed)
      : proceed());
  } catch (error) {
    return service.describeError(
      error instanceof AwsError ? error : new AwsError(500, 'InternalError', messageOf(error)),
    );
  }
}

function decodePath(rawPath: string): string {
  try {
    return decodeURIComponent(rawPath);
  } catch {
    throw new AwsError(400, 'InvalidURI', 'The path is not percent-encoded UTF-8.');
  }
}

async function send(
  message: IncomingMessage,
  response: ServerResponse,
  { status, headers, body = '' }: Reply,
): Promise<void> {
  message.resume();
  const length = typeof body === 'string' && status !== 204 ? Buffer.byteLength(body) : undefined;
  const all = {
    'x-amz-request-id': randomUUID(),
    'content-length': length,
    ...corsHeaders(message),
    ...headers,
  };
  response.writeHead(
    status,
    Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined)),
  );
  if (typeof body === 'string') response.end(body);
  else await pipeline(body, response);
}
