import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { listen } from '../../local/cloud/http.ts';
import { AwsError } from '../../local/cloud/protocol.ts';
import { readSecret, storeSecret } from '../../shared/aws/secrets.ts';
import { createClient } from '../../shared/contract/sdk.ts';
import { refusal } from '../support/driver.ts';
import { BRISK_MANNERS } from '../support/manners.ts';
import { useSystem } from '../support/system.ts';

const manners = { ...BRISK_MANNERS };
const system = useSystem({ manners, variables: { POWERTOOLS_LOG_LEVEL: 'SILENT' }, report: () => {} });
const FIELDS = [
  { key: 'vendor', type: 'string' },
  { key: 'note', type: 'string' },
];
beforeAll(() => system.defineSchema(FIELDS).then(() => undefined));

function changeManners(changes) {
  Object.assign(manners, changes);
  onTestFinished(() => void Object.assign(manners, BRISK_MANNERS));
}

async function automate(key, trigger, steps) {
  await system.api.automations.put({
    params: { key },
    body: { name: key, trigger: { type: 'event', ...trigger }, steps },
  });
  onTestFinished(() => system.api.automations.delete({ params: { key } }).then(() => undefined));
}

const keyThrottled = () => Promise.reject(new AwsError(400, 'KMSThrottlingException', 'Rate exceeded.'));

describe('a throttle', () => {
  test.each([
    ['the API itself', 0],
    ['a function that the API invokes', 1],
  ])('of %s is a 503 with Retry-After, and the client waits for room', async (_what, concurrency) => {
    await system.settle();
    changeManners({ concurrency });
    const { status, headers, body } = await system.http('POST', '/v1/search', { body: {} });
    expect([status, headers.get('retry-after'), body.code]).toEqual([503, '1', 'throttled']);

    let sent = 0;
    const counting = (...request) => {
      if (++sent === 3) manners.concurrency = 10;
      return fetch(...request);
    };
    const client = createClient({ ...system.connection, retries: 1, fetch: counting });
    expect(await client.search.query({ body: {} })).toHaveProperty('total');
  });

  test('inside an invoked function is a 503 too', async () => {
    system.intercept({ principal: 'search', service: 'dynamodb' }, keyThrottled);
    expect((await system.http('POST', '/v1/search', { body: {} })).body.code).toBe('throttled');
  });

  test("in API Gateway's own words is waited out, with one key for all tries of a write", async () => {
    const keys = [];
    const gateway = await listen(0, (request, response) => {
      const status = keys.push(request.headers['idempotency-key']) < 4 ? 503 : 200;
      response.writeHead(status, { 'content-type': 'application/json' }).end('{"message":"…"}');
    });
    onTestFinished(() => gateway.close());
    await createClient({ url: gateway.url, retries: 1 }).schema.promote();
    expect(keys).toEqual(Array(4).fill(expect.stringContaining(keys[0])));
  });

  test("of a queue's consumer delays its work only while it lasts", async () => {
    changeManners({ concurrency: 0 });
    await system.putObject('throttled/a.txt');
    await expect.poll(() => system.cloud.messages.count('fieldstone-ingest').inFlight).toBe(1);
    manners.concurrency = 10;
    await system.settle();
    expect((await system.searchAll({ folder: 'throttled/' })).map(({ name }) => name)).toEqual(['a.txt']);
  });
});

describe('work resumes in under two minutes', () => {
  const secondsHidden = (queue) => (system.cloud.messages.nextDue(`fieldstone-${queue}`) - Date.now()) / 1000;

  test.each([
    ['ingest', () => system.putObject('dead/a.txt')],
    ['extract', () => system.putObject('dead/b.txt')],
    ['jobs', () => system.api.search.rebuild()],
  ])('after the death of a worker of %s', async (name, begin) => {
    await system.settle();
    const stuck = system.hold({ principal: name, service: 'dynamodb' });
    await begin();
    await stuck.reached;
    await expect.poll(() => secondsHidden(name)).toBeLessThan(60);
    system.cloud.runtime.instances.kill(name);
    stuck.release();
    expect(system.cloud.messages.count(`fieldstone-${name}`)).toMatchObject({ visible: 0, inFlight: 1 });

    system.cloud.messages.hasten(0);
    await system.settle();
    expect(await system.api.system.status()).toEqual({ pending: 0, deadLetters: 0 });
  });

  test('after the configuration could not be read, however often', async () => {
    const failing = system.fail({ principal: 'ingest', text: '"config"' });
    await system.putObject('unread/a.txt');
    for (let tries = 1; tries <= 10; tries++) {
      await expect
        .poll(() => [failing.seen, system.cloud.messages.count('fieldstone-ingest').inFlight])
        .toEqual([tries, 0]);
      expect(secondsHidden('ingest')).toBeLessThan(100);
      if (tries === 10) failing.end();
      system.cloud.messages.endDelays();
    }
    await system.settle();
    expect(await system.searchAll({ folder: 'unread/' })).toHaveLength(1);
  });
});

describe('a blocking rule', () => {
  const blocking = { events: ['file.fields_changed'], blocking: true };

  test.each([
    ['a step', { type: 'search', filter: { vendor: { _eq: 'Acme' } } }],
    ['a script', { type: 'script', code: 'await files.search({})' }],
  ])('that searches in %s lets a valid edit through when search is cold', async (what, step) => {
    const file = await system.addFile(`cold/${what}.txt`);
    await automate('searches', blocking, [step]);
    changeManners({ slowColdStartMs: 2500 });
    system.cloud.runtime.instances.kill('search');
    expect((await system.change(file, { set: { vendor: 'Acme' } })).fields).toEqual({ vendor: 'Acme' });
  });

  test('that never ends is still cut off', async () => {
    const file = await system.addFile('cold/endless.txt');
    await automate('endless', blocking, [{ type: 'script', code: 'await files.search({}); for (;;);' }]);
    const { detail } = await refusal(system.change(file, { set: { vendor: 'Acme' } }));
    expect(detail).toMatch(/timed out/);
  });
});

describe("the author's next request meets the new configuration at another instance", () => {
  /** Keeps one instance busy, with the configuration just read, while another makes the change. */
  async function changedElsewhere(file, change) {
    const busy = system.hold({ principal: 'api', text: file.id });
    const reading = system.reread(file);
    await busy.reached;
    await change();
    busy.release();
    await reading;
  }

  test('after a new blocking rule', async () => {
    const file = await system.addFile('stale/rule.txt');
    const trigger = { events: ['file.fields_changed'], blocking: true };
    await changedElsewhere(file, () => automate('never', trigger, [{ type: 'fail', message: 'No.' }]));
    expect(await refusal(system.change(file, { set: { vendor: 'Acme' } }))).toMatchObject({
      code: 'blocked',
    });
  });

  test('after a promote', async () => {
    const file = await system.addFile('stale/promote.txt');
    await changedElsewhere(file, () => system.defineSchema([...FIELDS, { key: 'added', type: 'string' }]));
    expect((await system.api.schema.get()).fields.map(({ key }) => key)).toContain('added');
  });
});

test('a secret that Parameter Store does not show yet is waited for', async () => {
  const [writer, reader] = [system.services(), system.services()];
  const reference = await storeSecret(writer, 'hush');
  const notYet = () => Promise.reject(new AwsError(400, 'ParameterNotFound', 'Not yet.'));
  const lagging = system.intercept({ operation: 'GetParameter' }, notYet, 2);
  expect([await readSecret(writer, reference), lagging.seen]).toEqual(['hush', 0]);
  expect([await readSecret(reader, reference), lagging.seen]).toEqual(['hush', 2]);
});

test.each([
  ['gzip, br', 'gzip'],
  ['br, GZIP;q=0.5', 'gzip'],
  ['gzip;q=0', null],
  ['identity', null],
])('a large answer to Accept-Encoding: %s has the encoding %s', async (accepted, encoding) => {
  const { headers, body } = await system.http('GET', '/v1/openapi.json', {
    headers: { 'accept-encoding': accepted },
  });
  expect([headers.get('content-encoding'), body.info.title]).toEqual([encoding, 'Fieldstone']);
});
