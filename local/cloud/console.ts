import { globSync, readFileSync, statSync } from 'node:fs';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { extname, join, sep } from 'node:path';
import { OIDC_VARIABLE } from '../../shared/features/people/oidc.ts';
import { lazy } from '../../shared/util/concurrency.ts';
import { messageOf } from '../../shared/util/errors.ts';
import {
  API_PATHS,
  ASSETS_PATH,
  CACHE_FOREVER,
  CACHE_NEVER,
  type Origins,
  securityHeaders,
} from '../../web/hosting/headers.ts';
import { builtConsole } from './console-build.ts';
import { splitTarget } from './http.ts';

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.mjs': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
};

/** The console's files by URL path. The first call builds them, if the sources have changed. */
export const loadConsole = lazy(async (): Promise<Map<string, Buffer>> => {
  const folder = await builtConsole();
  const paths = globSync('**/*', { cwd: folder }).filter((path) => statSync(join(folder, path)).isFile());
  return new Map(paths.map((path) => [`/${path.replaceAll(sep, '/')}`, readFileSync(join(folder, path))]));
});

function answerText(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, { 'content-type': 'text/plain; charset=utf-8' }).end(text);
}

async function servePage(path: string, response: ServerResponse): Promise<void> {
  const isAsset = path.startsWith(ASSETS_PATH);
  const name = isAsset ? path : '/index.html';
  const content = (await loadConsole()).get(name);
  if (!content) return answerText(response, 404, 'The console has no such file.');
  response.writeHead(200, {
    'content-type': MEDIA_TYPES[extname(name)] ?? 'application/octet-stream',
    'content-length': content.length,
    'cache-control': isAsset ? CACHE_FOREVER : CACHE_NEVER,
  });
  response.end(content);
}

function isForConsole({ method, url }: IncomingMessage): boolean {
  const { rawPath } = splitTarget(url);
  return (method === 'GET' || method === 'HEAD') && !API_PATHS.some((path) => rawPath.startsWith(path));
}

/** The local S3, and the identity provider if the functions' variables name one. */
export function localOrigins(awsUrl: string, variables: Record<string, string> = {}): Origins {
  const oidc = variables[OIDC_VARIABLE];
  return { storage: [awsUrl], signIn: oidc ? [new URL(JSON.parse(oidc).issuer).origin] : [] };
}

/** Plays CloudFront: all but the API's paths are the console, under the same headers as on AWS. */
export function withConsole(api: RequestListener, origins: Origins): RequestListener {
  const headers = new Map(Object.entries(securityHeaders(origins)));
  return (message, response) => {
    if (!isForConsole(message)) return api(message, response);
    response.setHeaders(headers);
    servePage(splitTarget(message.url).rawPath, response).catch((error) =>
      answerText(response, 500, `The console could not be built: ${messageOf(error)}`),
    );
  };
}
