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
