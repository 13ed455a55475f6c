import { CreateBucketCommand } from '@aws-sdk/client-s3';
import { beforeAll, expect, test } from 'vitest';
import { CallsInARow } from '../../bench/calls-in-a-row.ts';
import { BRISK_MANNERS } from '../support/manners.ts';
import { useSystem } from '../support/system.ts';

const system = useSystem({ manners: { ...BRISK_MANNERS, callMs: { dynamodb: 30, s3: 30, other: 30 } } });

beforeAll(async () => {
  for (const path of ['from/stays.txt', 'to/stays.txt']) await system.addFile(path);
});

/** On a busy machine, calls that are made side by side can seem to follow each other. So the best of three counts. */
async function shortestChain(matcher, prepare, operate) {
  const chains = [];
  for (let round = 0; round < 3; round++) {
    const prepared = await prepare(round);
    const calls = new CallsInARow();
    const rule = system.intercept(matcher, (call, proceed) => calls.follow(call, proceed));
    await operate(prepared);
    rule.end();
    chains.push(calls.longest);
  }
  return chains.sort((left, right) => left.length - right.length)[0];
}

test.each([
  ['move', 25, ({ id }) => system.api.files.move({ params: { id }, body: { path: 'to/' } })],
  ['delete', 15, ({ id }) => system.api.files.delete({ params: { id } })],
])('a %s makes at most %i calls in a row', async (name, most, operate) => {
  const prepare = (round) => system.addFile(`from/${name}-${round}.txt`);
  const chain = await shortestChain({ principal: 'api' }, prepare, operate);
  expect(chain).toContain('DeleteObject');
  expect(chain.length, chain.join()).toBeLessThanOrEqual(most);
});

test('a crawl makes at most 4 calls in a row for a new object', async () => {
  await system.s3.send(new CreateBucketCommand({ Bucket: 'held' }));
  const rounds = ['a', 'b', 'c'];
  for (const key of rounds) await system.putObject(`${key}/new.txt`, undefined, { Bucket: 'held' });
  await system.settle();

  const lengths = [];
  for (const key of rounds) {
    const calls = new CallsInARow();
    const [before, after] = [[], []];
    const rule = system.intercept({ principal: 'jobs' }, async (call, proceed) => {
      if (call.input.Key !== `${key}/new.txt`) return calls.follow(call, proceed);
      before.push(calls.longest.lastIndexOf('ListObjects') + 1 || calls.longest.lastIndexOf('Query') + 1);
      return calls.follow(call, proceed).finally(() => after.push(calls.longest.length));
    });
    const { lastCrawl: id } = await system.api.shares.put({
      params: { key },
      body: { bucket: 'held', prefix: `${key}/` },
    });
    expect(await system.api.jobs.get({ params: { id }, wait: 25 })).toMatchObject({ result: { added: 1 } });
    rule.end();
    // From the end of the page's reading to the end of the last look at the object.
    lengths.push(after.at(-1) - before[0]);
  }
  expect(Math.min(...lengths)).toBeLessThanOrEqual(4);
  await system.settle();
  // The construct gives a declared bucket the grants of the bucket `files`.
  system.needs = new Set([...system.needs].map((need) => need.replace(':::held', `:::${system.bucket}`)));
});
