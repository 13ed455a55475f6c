import { expect } from 'vitest';
import { automating, script } from '../support/automations.ts';

/** A schedule whose script runs in both functions that hold QuickJS. */
export async function scenario(system) {
  const { api } = system;
  const params = { key: 'bundled' };
  const steps = [
    script('return format.number(6 * 7000)', { key: 'answer' }),
    { type: 'log', message: '{{ steps.answer }}' },
  ];
  await automating(system).put(params.key, { trigger: { type: 'schedule', cron: '*/2 * * * * *' }, steps });
  const expected = { status: 'succeeded', logs: [{ message: '42,000' }] };
  expect(await api.automations.dryRun({ params, body: {} })).toMatchObject(expected);

  const oldestRun = async () => (await api.runs.list({ query: { automation: params.key } })).items.at(-1);
  await expect.poll(oldestRun).toMatchObject(expected);
  await api.automations.delete({ params });
  await system.settle();
}
