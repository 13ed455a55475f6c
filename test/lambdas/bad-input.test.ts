import * as fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { allRoutes } from '../../shared/contract/index.ts';
import { junk, nearlyValid } from '../support/arbitrary.ts';
import { INVOICE_FIELDS } from '../support/slice.ts';
import { useSystem } from '../support/system.ts';

// A longer search: BAD_INPUT_RUNS=300 BAD_INPUT_SEED=2 npm run test:slow -- bad-input
const [numRuns, seed] = [Number(process.env.BAD_INPUT_RUNS ?? 8), Number(process.env.BAD_INPUT_SEED ?? 1)];

const system = useSystem();
const FIELDS = [
  ...INVOICE_FIELDS,
  { key: 'place', type: 'location' },
  { key: 'lines', type: 'record', multiple: true, fields: [{ key: 'net', name: 'Net', type: 'money' }] },
];
const OPERATORS = [
  '_eq',
  '_in',
  '_between',
  '_glob',
  '_near',
  '_some',
  '_or',
  '_not',
  '$path',
  '$modifiedAt',
  '$TODAY',
  'lines.net',
];
const words = [
  ...FIELDS.map(({ key }) => key),
  ...OPERATORS,
  'files',
  'files',
  'a/',
  'a/b.txt',
  'everyone',
  'file.*',
];
let file;

beforeAll(async () => {
  await system.defineSchema(FIELDS);
  file = await system.addFile('a/b.txt', { vendor: 'Acme' });
});

function requestsFor(route) {
  const key = fc.constantFrom('vendor', 'status', 'all', 'other', 'no%20key', '%00', 'constructor');
  const bytes = fc.oneof(
    fc.uint8Array({ maxLength: 60 }),
    fc.string({ unit: 'binary' }),
    fc.constant('path,amount\na/b.txt,"1'),
  );
  return fc.record({
    id: fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, key),
    key,
    query: route.query ? nearlyValid(route.query, words) : fc.constant({}),
    body: route.body
      ? fc.oneof({ weight: 8, arbitrary: nearlyValid(route.body, words) }, junk, bytes)
      : route.rawBody && route.method !== 'GET'
        ? bytes
        : fc.constant(undefined),
  });
}

async function fingerprint() {
  const services = system.services();
  return [
    (await services.config.latest()).version,
    (await services.files.get(file.id)).version,
    (await system.api.schema.getDraft()).version,
  ];
}

// A share may name any endpoint, which would then be called. Its refusals have tests of their own.
const routes = allRoutes().filter(
  ({ route }) =>
    (route.params || route.query || route.body || route.rawBody) && route.path !== '/v1/shares/{key}',
);

test.each(routes.map(({ group, name, route }) => [`${group}.${name}`, route]))(
  '%s answers no 5xx, and a refusal changes nothing',
  async (_name, route) => {
    file = await system.addFile('a/b.txt');
    for (const { id, key, query, body } of await fc.sample(requestsFor(route), { seed, numRuns })) {
      const path = route.path.replace('{id}', id ?? file.id).replace(/\{\w+\}/g, key);
      const pairs = Object.entries(query).flatMap(([name, value]) =>
        value === undefined ? [] : [[name, typeof value === 'string' ? value : JSON.stringify(value)]],
      );
      const before = route.method === 'GET' ? undefined : await fingerprint();
      const answer = await system.http(route.method, `${path}?${new URLSearchParams(pairs)}`, { body });
      const request = `${route.method} ${path} ${JSON.stringify({ query, body })}`.slice(0, 1500);
      expect(answer.status, request).toBeLessThan(500);
      if (answer.status >= 400 && before) expect(await fingerprint(), request).toEqual(before);
      // What was accepted may have started work, and an automation must not be left to run.
      if (answer.status < 400 && route.path === '/v1/automations/{key}' && body)
        await system.http('DELETE', path);
      if (answer.status < 400 && before) await system.hurry();
    }
  },
);

test('and none of it has left work that cannot be done', async () => {
  await system.hurry();
  expect((await system.api.system.deadLetters()).items.filter(({ count }) => count > 0)).toEqual([]);
});
