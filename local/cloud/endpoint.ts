import { hash, randomUUID } from 'node:crypto';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import type { JsonService } from '../../shared/aws/clients.ts';
import { own } from '../../shared/util/collections.ts';
import { messageOf } from '../../shared/util/errors.ts';
import type { Keyring } from './credentials.ts';
import { readBody, splitTarget } from './http.ts';
import {
  type AwsCall,
  AwsError,
  type AwsService,
  type Interceptor,
  notImplemented,
  type PreparedCall,
  type Reply,
  type StreamingRequest,
} from './protocol.ts';
import { corsHeaders } from './s3/cors.ts';
import { readClaim, verify } from './sigv4.ts';

export const MAX_BODY_BYTES = 16 * 1024 * 1024;

export interface EndpointOptions {
  keyring: Keyring;
  s3: AwsService<StreamingRequest>;
  /** The others, by the name in a signature's scope. */
  services: Record<string, AwsService> & Record<JsonService, AwsService>;
  intercept?: Interceptor;
}

export function tooLarge(): AwsError {
  return new AwsError(413, 'RequestEntityTooLargeException', 'The request is too large.');
}

export function carryOut(
  { intercept }: EndpointOptions,
  caller: Pick<AwsCall, 'principal' | 'service'>,
  { perform, ...call }: PreparedCall,
): Promise<Reply> {
  const proceed = async (): Promise<Reply> => perform();
  return intercept ? intercept({ ...call, ...caller }, proceed) : proceed();
}

export function failureOf(service: AwsService<never>, error: unknown): Reply {
  return service.describeError(
    error instanceof AwsError ? error : new AwsError(500, 'InternalError', messageOf(error)),
  );
}

/** One address for every AWS service. The signature says which is meant, and who is calling. */
export function awsEndpoint(options: EndpointOptions): RequestListener {
  return (message, response) => {
    answer(options, message)
      .then((reply) => send(message, response, reply))
      .catch(() => response.destroy());
  };
}

async function answer(options: EndpointOptions, message: IncomingMessage): Promise<Reply> {
  if (message.method === 'OPTIONS') return { status: 200 };
  const { headers } = message;
  let service: AwsService | undefined;
  try {
    const { rawPath, rawQuery } = splitTarget(message.url);
    const [path, query] = [decodePath(rawPath), new URLSearchParams(rawQuery)];
    const claim = readClaim(message, query);
    const key = options.keyring.find(claim.accessKeyId);
    service = own(options.services, claim.service);
    if (!key)
      throw new AwsError(403, 'InvalidAccessKeyId', "The access key is not one of this data folder's.");
    const caller = { principal: key.principal, service: claim.service };

    if (claim.service === 's3') {
      const payloadHash = String(headers['x-amz-content-sha256'] ?? 'UNSIGNED-PAYLOAD');
      verify(claim, key.secret, { message, path, query, payloadHash });
      return await carryOut(options, caller, options.s3.prepare({ message, path, query }));
    }
    if (!service) throw notImplemented(`the service ${claim.service}`);
    const body = await readBody(message, MAX_BODY_BYTES);
    if (!body) throw tooLarge();
    verify(claim, key.secret, { message, path, query, payloadHash: hash('sha256', body) });
    return await carryOut(options, caller, service.prepare({ path, headers, body: body.toString() }));
  } catch (error) {
    return failureOf(service ?? options.s3, error);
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
