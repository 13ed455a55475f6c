import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { keysUnder, readObject } from '../support/files.ts';
import { useSystem } from '../support/system.ts';

const PART = 5 * 1024 * 1024;
const system = useSystem({ variables: { FIELDSTONE_COPY_PART_BYTES: String(PART) } });

test('a move that outlasts its request answers a job, which goes on from the parts that are there', async () => {
  const content = randomBytes(2 * PART + 1);
  const file = await system.addFile('slow/a.bin', undefined, content);
  // Longer than a request works on a transfer.
  system.intercept(
    { principal: 'api', operation: 'ListParts' },
    (_call, proceed) => sleep(13_000).then(proceed),
    1,
  );
  const parts = system.intercept({ operation: 'UploadPartCopy' }, (_call, proceed) => proceed());

  const answer = await system.http('POST', `/v1/files/${file.id}/move`, { body: { path: 'slow/b.bin' } });
  expect(answer).toMatchObject({ status: 202, body: { type: 'transfer' } });
  await system.settle();
  expect(await system.api.jobs.get({ params: { id: answer.body.id } })).toMatchObject({
    status: 'succeeded',
    result: { file: file.id },
  });
  expect(parts.seen).toBe(3);
  expect(await keysUnder(system, 'slow/')).toEqual(['slow/b.bin']);
  expect((await readObject(system, 'slow/b.bin')).bytes.equals(content)).toBe(true);
});
