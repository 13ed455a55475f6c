import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { Conformance } from '../support/conformance.ts';
import { useSystem } from '../support/system.ts';

const system = useSystem({ extensions: [fileURLToPath(new URL('off-contract.ts', import.meta.url))] });
let conformance;
let file;

beforeAll(async () => {
  conformance = new Conformance((await system.http('GET', '/v1/openapi.json')).body);
  file = await system.addFile('a.txt');
});

const PROBLEM = { title: 'Not Found', status: 404, code: 'not_found', detail: 'None.', errors: [] };

function faultOf({ body = file, ...answer }) {
  const usual = { method: 'GET', path: '/v1/files/abc', status: 200, contentType: 'application/json' };
  return conformance.faultOf({ ...usual, text: JSON.stringify(body), ...answer });
}

test('a file and a refusal conform', () => {
  const refused = { status: 404, contentType: 'application/problem+json', body: PROBLEM };
  expect([faultOf({}), faultOf(refused), faultOf({ ...refused, path: '/v1/nothing' })]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

test.each([
  ['the status 201 is not documented', () => ({ status: 201 })],
  ['the status 200 is not documented', () => ({ path: '/v1/nothing' })],
  ['the content type "text/plain"', () => ({ contentType: 'text/plain; charset=utf-8' })],
  ['the content type "text/html"', () => ({ status: 404, contentType: 'text/html' })],
  ['is not JSON', () => ({ text: '{' })],
  ['none is documented', () => ({ method: 'DELETE', status: 204 })],
  ["required property 'id'", () => ({ body: { ...file, id: undefined } })],
  ['body/size must be', () => ({ body: { ...file, size: '1' } })],
  ['additional properties', () => ({ body: { ...file, etag: 'x' } })],
  [
    "required property 'code'",
    () => ({ status: 404, contentType: 'application/problem+json', body: { ...PROBLEM, code: undefined } }),
  ],
])('the check notices: %s', (fault, answer) => {
  expect(faultOf(answer())).toContain(fault);
});

test('a test that gets an answer which departs from the document fails', async () => {
  await expect(system.http('GET', '/v1/health')).rejects.toThrow('GET /v1/health departs from');
});
