import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';

export class AwsError extends Error {
  readonly status: number;
  readonly code: string;

  constructor(status: number, code: string, message: string) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

export function notImplemented(what: string): AwsError {
  return new AwsError(501, 'NotImplemented', `The local cloud does not implement ${what}.`);
}

export interface Reply {
  status: number;
  headers?: Record<string, string | number | undefined>;
  body?: string | Readable;
}

export interface Permission {
  action: string;
  resource: string;
}

/** A call that has been understood and not yet carried out. */
export interface PreparedCall {
  operation: string;
  input: Record<string, unknown>;
  /** What IAM would have to allow. Carrying the call out may add to it. */
  permissions: Permission[];
  perform(): Reply | Promise<Reply>;
}

/** A request whose body has been read. */
export interface AwsRequest {
  /** Decoded. */
  path: string;
  headers: IncomingHttpHeaders;
  body: string;
}

/** A request to S3, which streams the body from `message`. */
export interface StreamingRequest {
  message: IncomingMessage;
  /** Decoded. */
  path: string;
  query: URLSearchParams;
}

export interface AwsService<Request = AwsRequest> {
  prepare(request: Request): PreparedCall;
  describeError(error: AwsError): Reply;
}

export type AwsCall = Omit<PreparedCall, 'perform'> & { principal: string; service: string };

/** Sees every call. It can hold one back, fail it, or let it happen and then lose the answer. */
export type Interceptor = (call: AwsCall, proceed: () => Promise<Reply>) => Promise<Reply>;

export function jsonReply(body: unknown, status = 200): Reply {
  return { status, headers: { 'content-type': 'application/x-amz-json-1.0' }, body: JSON.stringify(body) };
}

export function jsonError({ status, code, message }: AwsError): Reply {
  const reply = jsonReply({ __type: code, message }, status);
  return { ...reply, headers: { ...reply.headers, 'x-amzn-errortype': code } };
}

/** The operation and input of a call in AWS's JSON protocol. */
export function jsonCall({ headers, body }: AwsRequest): {
  operation: string;
  input: Record<string, unknown>;
} {
  const operation = String(headers['x-amz-target']).split('.').at(-1) ?? '';
  try {
    return { operation, input: JSON.parse(body) ?? {} };
  } catch {
    throw new AwsError(400, 'SerializationException', 'The body is not JSON.');
  }
}
