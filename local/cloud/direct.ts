import { setImmediate as nextTurn } from 'node:timers/promises';
import type { JsonService, Transport } from '../../shared/aws/clients.ts';
import { carryOut, type EndpointOptions, failureOf, MAX_BODY_BYTES, tooLarge } from './endpoint.ts';
import { AwsError, type Reply } from './protocol.ts';

/** A request as the SDK has serialized it. */
export interface DirectRequest {
  service: JsonService;
  path: string;
  headers: Record<string, string>;
  body: string;
}

/**
 * Leads from a function in this process to the local cloud. A socket and a signature would be half of what a small
 * call costs. S3, whose bodies are streams, and callers in any other process go over HTTP.
 */
export type Line = (request: DirectRequest) => Promise<Reply>;

/** The cloud's end of a line. It is cut once its instance has `ended`. */
export function lineFor(principal: string, options: EndpointOptions, ended: AbortSignal): Line {
  return async ({ service: name, path, headers, body }) => {
    // Without a turn of the event loop, a function that calls in a loop would keep all else waiting.
    await nextTurn();
    const service = options.services[name];
    try {
      if (ended.aborted) throw new AwsError(400, 'InstanceEnded', 'This instance of the function has ended.');
      if (body.length > MAX_BODY_BYTES) throw tooLarge();
      return await carryOut(options, { principal, service: name }, service.prepare({ path, headers, body }));
    } catch (error) {
      return failureOf(service, error);
    }
  };
}

interface SdkRequest extends Pick<DirectRequest, 'path' | 'headers'> {
  body?: string | Uint8Array;
}

const utf8 = new TextDecoder();

/** The function's end. The SDK still serializes, retries, and makes errors of the answers. */
export function transportOver(line: Line): Transport {
  return (service) => ({
    signer: { sign: async (request) => request },
    requestHandler: {
      async handle({ path, headers, body = '' }: SdkRequest) {
        const reply = await line({
          service,
          path,
          headers,
          body: typeof body === 'string' ? body : utf8.decode(body),
        });
        const bytes = Buffer.from(String(reply.body ?? ''));
        return { response: { statusCode: reply.status, headers: reply.headers ?? {}, body: bytes } };
      },
    },
  });
}
