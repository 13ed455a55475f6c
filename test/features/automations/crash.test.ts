import { expect, test } from 'vitest';
import { AUTOMATION_FIELDS, automating, script } from '../../support/automations.ts';
import { useSeparateSystem } from '../../support/process.ts';

const system = useSeparateSystem();
const { put, runsOf } = automating(system);

test('with 200 runs in flight, kill -9 and a restart end with all succeeded and each increment applied once', async () => {
  await system.defineSchema(AUTOMATION_FIELDS);
  const files = await Promise.all(
    Array.from({ length: 20 }, (_, index) => system.addFile(`${index}.txt`, { count: 0 })),
  );
  await put('add', {
    trigger: { type: 'manual' },
    steps: [{ type: 'wait', duration: '2 seconds' }, script('file.fields.count += 1')],
  });
  const body = { files: files.map(({ id }) => id) };
  await Promise.all(
    Array.from({ length: 10 }, () => system.api.automations.run({ params: { key: 'add' }, body })),
  );

  const counts = async () =>
    (await system.api.files.list({ query: { share: 'files', folder: '' } })).items.map(
      ({ fields }) => fields.count,
    );
  await expect.poll(async () => Math.max(...(await counts()))).toBeGreaterThan(0);
  await system.kill();
  const killedAt = new Date().toISOString();
  await system.start();

  const runs = await runsOf({ automation: 'add' });
  expect(runs.map(({ status }) => status)).toEqual(Array(200).fill('succeeded'));
  expect(runs.some(({ finishedAt }) => finishedAt > killedAt)).toBe(true);
  expect(await counts()).toEqual(Array(20).fill(10));
});
