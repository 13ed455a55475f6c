import { CreateBucketCommand } from '@aws-sdk/client-s3';
import { afterAll, expect, test, vi } from 'vitest';
import { AwsError } from '../../local/cloud/protocol.ts';
import { mapConcurrently } from '../../shared/util/concurrency.ts';
import { BRISK_MANNERS } from '../support/manners.ts';
import { useSystem } from '../support/system.ts';

// This much concurrency gives the jobs queue more workers than its three.
const manners = { ...BRISK_MANNERS, concurrency: 100 };
const system = useSystem({ manners, variables: { POWERTOOLS_LOG_LEVEL: 'SILENT' }, report: () => {} });

// The construct gives a declared bucket the grants of the bucket `files`.
afterAll(() => {
  system.needs = new Set([...system.needs].map((need) => need.replace(/:::held-\w+/, `:::${system.bucket}`)));
});

async function fill(Bucket, keys) {
  await system.s3.send(new CreateBucketCommand({ Bucket }));
  await mapConcurrently(keys, 8, (key) => system.putObject(key, undefined, { Bucket }));
  await system.settle();
}

async function jobEnded(id) {
  await expect
    .poll(async () => (await system.api.jobs.get({ params: { id } })).finishedAt, {
      timeout: 60_000,
      interval: 200,
    })
    .not.toBeNull();
  return system.api.jobs.get({ params: { id } });
}

const connect = async (key) =>
  (await system.api.shares.put({ params: { key }, body: { bucket: key } })).lastCrawl;

test('a crawl is split among workers, outlives their death, and visits every object once', async () => {
  const flat = Array.from(
    { length: 900 },
    (_, index) => `flat/${index % 7 ? '' : 'é+'}${index}${index % 100 ? '.txt' : '/in.txt'}`,
  );
  const scattered = Array.from({ length: 40 }, (_, index) => `small/${index}/a.txt`);
  const keys = [...flat, ...scattered];
  await fill('held-many', keys);

  const heads = [];
  system.intercept({ principal: 'jobs', operation: 'HeadObject' }, ({ input }, proceed) => {
    heads.push(input.Key);
    return proceed();
  });
  const first = await jobEnded(await connect('held-many'));
  expect(first).toMatchObject({
    status: 'succeeded',
    progress: { done: 940, total: 940 },
    result: { added: 940 },
  });
  expect(system.cloud.runtime.instances.started.get('jobs')).toBeGreaterThanOrEqual(3);
  // One look before its record is written, and one after.
  expect(heads.filter((key) => key.endsWith('.txt')).sort()).toEqual([...keys, ...keys].sort());
  expect((await system.api.jobs.list()).items.map(({ type }) => type)).not.toContain('crawl-part');

  const partEnds = system.hold({
    principal: 'jobs',
    operation: 'PutItem',
    text: String.raw`result\":{\"stops`,
  });
  const { id } = await system.api.shares.crawl({ params: { key: 'held-many' } });
  await partEnds.reached;
  system.cloud.runtime.instances.kill('jobs');
  partEnds.release();
  system.cloud.messages.hasten(0);
  expect(await jobEnded(id)).toMatchObject({
    status: 'succeeded',
    result: { unchanged: 940, added: 0, deleted: 0 },
  });
  await system.settle();
  expect((await system.searchAll({ share: 'held-many' })).map(({ path }) => path).sort()).toEqual(
    keys.sort(),
  );
});

test.each([
  ['sse', 400, /SSE-C/],
  ['denied', 403, /denies access/],
])(
  'an object whose HEAD is refused (%s) is named in the errors, and stops no other',
  async (name, status, cause) => {
    await fill(`held-${name}`, ['a.txt', 'locked.txt', 'z.txt']);
    const refuse = () => Promise.reject(new AwsError(status, 'InvalidRequest', 'No.'));
    system.intercept({ operation: 'HeadObject', text: 'locked.txt' }, refuse);
    expect(await jobEnded(await connect(`held-${name}`))).toMatchObject({
      status: 'succeeded',
      result: { added: 2, failed: 1 },
      errors: [{ path: 'locked.txt', code: 'bucket_refused', detail: expect.stringMatching(cause) }],
    });
    const { body } = await system.http('GET', `/v1/files/lookup?share=held-${name}&path=locked.txt`);
    expect(body).toMatchObject({ status: 409, code: 'bucket_refused' });
  },
);

test("a refused object's event is a dead letter after seconds of pauses, not half an hour", async () => {
  const refuse = () => Promise.reject(new AwsError(400, 'InvalidRequest', 'No.'));
  const refusals = system.intercept({ operation: 'HeadObject', text: 'locked.txt' }, refuse);
  await system.putObject('locked.txt');
  await vi.waitUntil(() => {
    system.cloud.messages.endDelays();
    return refusals.seen > 3;
  }, 30_000);
  await system.settle();
  expect(await system.api.system.status()).toEqual({ pending: 0, deadLetters: 1 });
});
