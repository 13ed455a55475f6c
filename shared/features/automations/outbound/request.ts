import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { type IncomingMessage, request as plainRequest } from 'node:http';
import { request as secureRequest } from 'node:https';
import type { LookupFunction } from 'node:net';
import type { Config } from '../../../model/config/config.ts';
import { settings } from '../../../model/config/settings.ts';
import { mapValues, without } from '../../../util/collections.ts';
import { messageOf, Problem } from '../../../util/errors.ts';
import { SECOND } from '../../../util/time.ts';
import { failure, PassingFailure } from '../faults.ts';
import { approve, type Guard, readUrl } from './guard.ts';

export interface OutboundRequest {
  url: URL;
  method: string;
  /** With names in lower case. */
  headers: Record<string, string>;
  body?: string;
}

export interface OutboundResponse {
  url: string;
  status: number;
  headers: Record<string, string>;
  body: string;
}

const TIMEOUT_MS = 15 * SECOND;
const MAX_REDIRECTS = 5;
const MAX_RESPONSE_BYTES = 4 * 1024 * 1024;
const REDIRECTS = [301, 302, 303, 307, 308];

/** With a `host` of its own, a request could reach another site behind an allowed one's address. */
const OUR_HEADERS = [
  'host',
  'content-length',
  'transfer-encoding',
  'connection',
  'upgrade',
  'accept-encoding',
];

export function guardOf(config: Config): Guard {
  return { allowedHosts: config.get(settings).allowedHosts, resolve: (name) => lookup(name, { all: true }) };
}

export function lowerCaseNames(headers: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
}

/** Sends a request, and holds each redirect to the guard as well. */
export async function sendRequest(
  first: OutboundRequest,
  guard: Guard,
  cancel?: AbortSignal,
): Promise<OutboundResponse> {
  const signal = AbortSignal.any([AbortSignal.timeout(TIMEOUT_MS), ...(cancel ? [cancel] : [])]);
  let request = first;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await exchange(request, await approve(request.url, guard), signal);
    const { location } = response.headers;
    if (!REDIRECTS.includes(response.status) || location === undefined) return response;
    request = redirected(request, response.status, readUrl(location, request.url));
  }
  throw failure('too_many_redirects', `${first.url.host} redirected more than ${MAX_REDIRECTS} times.`);
}

function redirected(request: OutboundRequest, status: number, url: URL): OutboundRequest {
  // Any header may hold a key that was meant for the first site alone.
  const isHarmless = ([name]: [string, string]): boolean => /^(content-type|accept|webhook-.*)$/.test(name);
  const headers =
    url.origin === request.url.origin
      ? request.headers
      : Object.fromEntries(Object.entries(request.headers).filter(isHarmless));
  const becomesGet = status === 303 || (status < 303 && request.method === 'POST');
  return becomesGet
    ? { url, method: 'GET', headers: without(headers, 'content-type') }
    : { ...request, url, headers };
}

async function exchange(
  { url, method, headers, body }: OutboundRequest,
  addresses: LookupAddress[],
  signal: AbortSignal,
): Promise<OutboundResponse> {
  const pinned: LookupFunction = (_name, { all }, answer) =>
    all ? answer(null, addresses) : answer(null, addresses[0]?.address ?? '', addresses[0]?.family);
  const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
  const all = { 'user-agent': 'Fieldstone', ...without(headers, ...OUR_HEADERS), ...length };
  try {
    const message = await new Promise<IncomingMessage>((resolve, reject) => {
      const send = url.protocol === 'https:' ? secureRequest : plainRequest;
      send(url, { method, headers: all, lookup: pinned, agent: false, signal }, resolve)
        .on('error', reject)
        .end(body);
    });
    return {
      url: url.href,
      status: message.statusCode ?? 0,
      headers: mapValues(message.headers as Record<string, string | string[]>, (value) =>
        [value].flat().join(', '),
      ),
      body: await readText(message),
    };
  } catch (error) {
    if (error instanceof Problem) throw error;
    if (error instanceof TypeError)
      throw failure('invalid_request', `The request cannot be sent: ${error.message}.`);
    const cause = signal.aborted ? 'it took too long' : messageOf(error);
    throw new PassingFailure(`${url.host} did not answer: ${cause}.`);
  }
}

async function readText(message: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of message) {
    bytes += chunk.length;
    if (bytes > MAX_RESPONSE_BYTES) throw failure('too_large', 'The answer is over 4 MB.');
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}
