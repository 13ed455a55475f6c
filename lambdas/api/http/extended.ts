import type { File } from '../../../shared/contract/files.ts';
import type { RouteDefinition } from '../../../shared/contract/route.ts';
import type { HttpResponse } from '../../../shared/core/http/raw-response.ts';
import type { Credential, RawRequest } from '../../../shared/core/http/route.ts';
import type { Services } from '../../../shared/core/services.ts';
import { beforeConfigWrite } from '../../../shared/features/extensions/before.ts';
import { ANONYMOUS, contextFor } from '../../../shared/features/extensions/context.ts';
import { extensionsOf } from '../../../shared/features/extensions/load.ts';
import type { ConfigWrite } from '../../../shared/features/extensions/types.ts';
import { authenticate, requireWritable } from '../../../shared/features/people/authenticate.ts';
import { type Viewer, viewerOf } from '../../../shared/model/access/viewer.ts';
import { isPlainObject } from '../../../shared/util/collections.ts';
import { notFound } from '../../../shared/util/errors.ts';
import { fromWebResponse, toWebRequest, toWebResponse } from './web.ts';

/** Where the deployer's extensions meet the API. */

export const ENDPOINT_PREFIX = '/x';

/** The routes that write configuration or the schema, by how their paths begin. The first that fits counts. */
const WRITES: [path: RegExp, type: string, collection?: string][] = [
  [/^\/v1\/schema\/(promote|fields\/\{key\}\/options)$/, 'schema.promoted', 'schema'],
  [/^\/v1\/schema\/draft\/(fields|categories)\//, 'schema.drafted'],
  [/^\/v1\/schema\/(draft|versions)/, 'schema.drafted', 'schema'],
  [/^\/v1\/folders\/category$/, 'config.changed', 'folderCategories'],
  [
    /^\/v1\/(?:extraction\/)?(users|groups|grants|shares|views|templates|inboxes|automations|settings)(\/\{key\})?$/,
    'config.changed',
  ],
];

function configWriteOf({
  method,
  path,
}: RouteDefinition): Pick<ConfigWrite, 'type' | 'collection'> | undefined {
  const [pattern, type = '', collection] =
    (method !== 'GET' && WRITES.find(([candidate]) => candidate.test(path))) || [];
  return pattern && { type, collection: collection ?? pattern.exec(path)?.[1] ?? '' };
}

/** The body of a request after the `before` hooks. */
export async function bodyAfterHooks(
  services: Services,
  viewer: Viewer,
  route: RouteDefinition,
  { params, body }: { params: unknown; body: unknown },
): Promise<unknown> {
  const write = configWriteOf(route);
  const key = (params as { key?: string } | undefined)?.key;
  return write ? beforeConfigWrite(services, viewer, { ...write, key, value: body }, route.body) : body;
}

function isFile(value: unknown): value is File {
  return isPlainObject(value) && 'origins' in value && 'flags' in value;
}

/** Applies the `read` hooks to an answer that is a file or a page of them. */
export async function shapeFiles(services: Services, viewer: Viewer, result: unknown): Promise<unknown> {
  const readers = (await extensionsOf(services)).filter(({ read }) => read);
  const shape = async (item: unknown): Promise<unknown> => {
    if (!isFile(item)) return item;
    let file = item;
    for (const extension of readers)
      file = (await extension.read?.(file, contextFor(services, extension, viewer))) ?? file;
    return file;
  };
  if (readers.length === 0 || !isPlainObject(result)) return result;
  return Array.isArray(result.items)
    ? { ...result, items: await Promise.all(result.items.map(shape)) }
    : shape(result);
}

async function visitorOf(
  services: Services,
  { headers }: RawRequest,
  optional: boolean,
): Promise<{ viewer: Viewer; credential: Credential }> {
  const { caller, credential } = await authenticate(services, headers.authorization).catch((error) => {
    if (optional) return { caller: ANONYMOUS, credential: {} };
    throw error;
  });
  return { viewer: viewerOf(await services.config.current(), caller), credential };
}

export async function shapeResponse(
  services: Services,
  path: string,
  raw: RawRequest,
  answer: HttpResponse,
): Promise<HttpResponse> {
  const shapers = (await extensionsOf(services)).filter(({ response }) => response);
  if (shapers.length === 0) return answer;
  const { viewer } = await visitorOf(services, raw, true);
  let response = toWebResponse(answer);
  for (const extension of shapers) {
    const request = toWebRequest(services.environment.url, path, raw);
    response =
      (await extension.response?.(response, request, contextFor(services, extension, viewer))) ?? response;
  }
  return fromWebResponse(response);
}

/** The first endpoint whose path holds the request's serves it. */
export async function serveEndpoint(
  services: Services,
  path: string,
  raw: RawRequest,
): Promise<HttpResponse> {
  for (const extension of await extensionsOf(services)) {
    const endpoint = extension.endpoints?.find((candidate) =>
      `${path}/`.startsWith(`${ENDPOINT_PREFIX}${candidate.path}`.replace(/\/?$/, '/')),
    );
    if (!endpoint) continue;
    const { viewer, credential } = await visitorOf(services, raw, endpoint.public ?? false);
    if (raw.method !== 'GET' && raw.method !== 'HEAD') requireWritable(credential);
    const context = contextFor(services, extension, viewer);
    return fromWebResponse(await endpoint.handle(toWebRequest(services.environment.url, path, raw), context));
  }
  throw notFound('such endpoint');
}
