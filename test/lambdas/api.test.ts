import { Validator } from '@seriousme/openapi-schema-validator';
import { expect, test } from 'vitest';
import { routes } from '../../lambdas/api/routes/all.ts';
import { routeFor } from '../../lambdas/api/routes/index.ts';
import { allRoutes } from '../../shared/contract/index.ts';
import { useSystem } from '../support/system.ts';

const system = useSystem();

test('every route of the contract has exactly one handler', () => {
  const describe = ({ method, path }) => `${method} ${path}`;
  const declared = allRoutes().map(({ route }) => describe(route));
  expect(routes.map(({ definition }) => describe(definition)).sort()).toEqual(declared.sort());
  expect(new Set(declared).size).toBe(declared.length);
});

test('the OpenAPI document is public, lists every route, and passes a validator', async () => {
  const { status, body } = await system.http('GET', '/v1/openapi.json', { token: null });
  expect(status).toBe(200);
  for (const { group, name, route } of allRoutes()) {
    expect(body.paths[route.path][route.method.toLowerCase()].operationId).toBe(`${group}.${name}`);
  }
  const references = [...JSON.stringify(body).matchAll(/"\$ref":"#\/([^"]+)"/g)].map(([, path]) => path);
  expect(references).toContain('components/schemas/File');
  for (const path of new Set(references)) expect(body).toHaveProperty(path.split('/'));
  expect(await new Validator().validate(body)).toEqual({ valid: true });
});

test('only a valid token is let in', async () => {
  const { token } = system.connection;
  const wrong = `${token.slice(0, -1)}${token.endsWith('0') ? '1' : '0'}`;
  for (const attempt of [null, 'nonsense', wrong]) {
    const answer = await system.http('GET', '/v1/status', { token: attempt });
    expect([answer.status, answer.headers.get('www-authenticate')]).toEqual([401, 'Bearer']);
  }
  expect((await system.http('GET', '/v1/health', { token: null })).body).toEqual({ status: 'ok' });
});

test.each([
  ['GET', '/v1/nothing', 404, undefined],
  ['DELETE', '/v1/status', 405, undefined],
  ['GET', '/v1/files/no-such-id', 404, undefined],
  ['GET', '/v1/files/$probe', 404, undefined],
  ['GET', '/v1/files/%25done', 400, 'path'],
  ['GET', '/v1/files', 400, 'share'],
  ['GET', '/v1/files?share=nowhere', 404, undefined],
  ['GET', '/v1/files?share=files&limit=0', 400, 'limit'],
  ['GET', '/v1/files?share=files&limt=5', 400, 'limt'],
  ['GET', '/v1/files?share=files&share=files', 400, 'share'],
  ['GET', '/v1/files?share=files&folder=a', 400, 'folder'],
  ['GET', '/v1/files?share=files&cursor=nonsense', 400, 'cursor'],
  ['GET', '/v1/files/lookup?share=files&path=absent.txt', 404, undefined],
  ['PUT', '/v1/schema/draft/fields/no%20spaces', 422, 'key'],
])('%s %s is a problem with status %i', async (method, path, status, field) => {
  await system.api.system.status();
  const { body } = await system.http(method, path);
  expect(body).toMatchObject({ status, code: expect.any(String), detail: expect.any(String) });
  expect(body.errors[0]?.field).toBe(field);
});

test('settings change one by one, and a zone must exist', async () => {
  expect(await system.api.system.updateSettings({ body: { timeZone: 'Asia/Tokyo' } })).toEqual({
    timeZone: 'Asia/Tokyo',
    locale: 'en-US',
    allowedHosts: [],
    readAllText: false,
    trashDays: 30,
    moveGraceSeconds: 4,
  });
  const { body } = await system.http('PATCH', '/v1/settings', { body: { timeZone: 'Mars/Olympus' } });
  expect(body.errors).toMatchObject([{ field: 'timeZone' }]);
  expect((await system.api.system.getSettings()).timeZone).toBe('Asia/Tokyo');
});

test("no route's path is taken by another", async () => {
  for (const { route } of allRoutes()) {
    const match = await routeFor(route.method, route.path.replace(/\{\w+\}/g, 'some-key'));
    expect(match.route.definition).toBe(route);
  }
});
