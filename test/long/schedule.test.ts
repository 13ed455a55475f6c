import { expect, test } from 'vitest';
import { mapConcurrently } from '../../shared/util/concurrency.ts';
import { automating } from '../support/automations.ts';
import { useSystem } from '../support/system.ts';

/** More than the 1,000 that a schedule takes by default. */
const FILES = Number(process.env.SCHEDULE_FILES ?? 3000);

const system = useSystem();
const { put, start, runsOf } = automating(system);

async function settled() {
  await expect
    .poll(async () => (await system.api.system.status()).pending, { timeout: 1_800_000, interval: 1000 })
    .toBe(0);
}

test(`a schedule whose maxFiles is raised runs on ${FILES} files, through a job`, async () => {
  await mapConcurrently(Array.from({ length: FILES + 1 }), 16, (_, index) =>
    system.putObject(`many/${index}`),
  );
  await settled();
  const source = { type: 'folder', share: 'files', path: 'many/' };
  const steps = [{ type: 'log', message: '{{ event.filesTruncated }}' }];
  await put('many', { trigger: { type: 'schedule', interval: 'year', source, maxFiles: FILES }, steps });
  await start('many');
  await settled();

  const runs = await runsOf({ automation: 'many', status: 'succeeded', limit: 1000 });
  expect([runs.length, new Set(runs.map(({ file }) => file)).size]).toEqual([FILES, FILES]);
  expect(new Set(runs.map(({ logs }) => logs[0].message))).toEqual(new Set(['true']));
  expect((await system.api.jobs.list()).items).toContainEqual(
    expect.objectContaining({ type: 'scheduledRuns', result: { automation: 'many', matched: FILES } }),
  );
});
