import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { changesNothing } from '../../../shared/contract/route.ts';
import { requireFrontDoor } from '../../../shared/core/http/front-door.ts';
import type { HttpResponse } from '../../../shared/core/http/raw-response.ts';
import type { Credential, RawRequest } from '../../../shared/core/http/route.ts';
import type { Services } from '../../../shared/core/services.ts';
import { hasExtensions } from '../../../shared/features/extensions/load.ts';
import { authenticate, requireWritable } from '../../../shared/features/people/authenticate.ts';
import { viewerOf } from '../../../shared/model/access/viewer.ts';
import type { Config } from '../../../shared/model/config/config.ts';
import type { Caller } from '../../../shared/model/files/caller.ts';
import { newOperation, type Operation } from '../../../shared/model/files/record.ts';
import { forbidden } from '../../../shared/util/errors.ts';
import { bodyAfterHooks, ENDPOINT_PREFIX, serveEndpoint, shapeFiles } from './extended.ts';
import { once } from './idempotency.ts';
import { readInput } from './input.ts';
import { fromShareRoot } from './leading-slash.ts';
import type { Match } from './match.ts';
import { toResponse } from './responses.ts';

type Router = (method: string, path: string) => Promise<Match>;

export function rawRequestOf(event: APIGatewayProxyEventV2): RawRequest {
  return {
    method: event.requestContext.http.method,
    // `queryStringParameters` joins repeated names with commas.
    query: new URLSearchParams(event.rawQueryString),
    headers: event.cookies ? { ...event.headers, cookie: event.cookies.join('; ') } : event.headers,
    bytes: Buffer.from(event.body ?? '', event.isBase64Encoded ? 'base64' : 'utf8'),
    sourceIp: event.requestContext.http.sourceIp,
  };
}

export async function serve(
  services: Services,
  routeFor: Router,
  event: APIGatewayProxyEventV2,
): Promise<HttpResponse> {
  requireFrontDoor(services.environment, event.headers);
  // The caller's last request may have changed the configuration through another instance. Whatever asks for it
  // from here on waits for this reading and meets its failure, so the token can be read meanwhile.
  const reading = services.config.latest().catch(() => undefined);
  return answer(services, routeFor, event).finally(() => reading);
}

async function answer(
  services: Services,
  routeFor: Router,
  event: APIGatewayProxyEventV2,
): Promise<HttpResponse> {
  const raw = rawRequestOf(event);
  if (event.rawPath.startsWith(`${ENDPOINT_PREFIX}/`)) return serveEndpoint(services, event.rawPath, raw);
  // API Gateway passes a browser's preflight on, and adds the CORS headers if the deployment allows its origin.
  if (raw.method === 'OPTIONS' && raw.headers['access-control-request-method']) return { statusCode: 204 };
  const match = await routeFor(raw.method, event.rawPath);
  if (match.route.definition.access === 'public') return handle(services, match, raw, newOperation());

  const { caller, user, credential } = await authenticate(services, raw.headers.authorization);
  if (!changesNothing(match.route.definition)) requireWritable(credential);
  // A first sign-in changes the configuration.
  const signedIn = { caller, credential, config: await services.config.current() };
  const work = (operation: Operation): Promise<HttpResponse> =>
    handle(services, match, raw, operation, signedIn);
  const key = raw.headers['idempotency-key'];
  if (key === undefined || (raw.method !== 'POST' && raw.method !== 'PATCH')) return work(newOperation());
  return once(services, { user, key, path: event.rawPath, raw }, work);
}

async function handle(
  services: Services,
  { route, params }: Match,
  raw: RawRequest,
  operation: Operation,
  signedIn?: { config: Config; caller: Caller; credential: Credential },
): Promise<HttpResponse> {
  const viewer = signedIn && viewerOf(signedIn.config, signedIn.caller);
  if (route.definition.access === 'admin' && !viewer?.admin) throw forbidden('This is for workspace admins.');
  const credential = signedIn?.credential ?? {};
  const input = readInput(route.definition, params, raw);
  if (viewer) {
    input.query = await fromShareRoot(services, viewer, input.query);
    input.body = await fromShareRoot(services, viewer, input.body);
  }
  const context = {
    ...input,
    services,
    viewer,
    credential,
    operation,
    raw,
  };
  if (!viewer || !hasExtensions(services))
    return toResponse(route.definition, await route.handle(context as never));

  const body = await bodyAfterHooks(services, viewer, route.definition, context);
  return toResponse(
    route.definition,
    await shapeFiles(services, viewer, await route.handle({ ...context, body } as never)),
  );
}
