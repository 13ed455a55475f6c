import { expect } from 'vitest';
import { automating, script } from '../support/automations.ts';

/** A script in both functions that hold QuickJS, a message through SES, and a schedule. */
export async function scenario(system) {
  const { put, runsOf, later } = automating(system);
  const params = { key: 'bundled' };
  const steps = [
    script('return format.number(6 * 7000)', { key: 'answer' }),
    { type: 'email', to: 'a@example.com', subject: '{{ steps.answer }}', body: '' },
  ];
  await put(params.key, { trigger: { type: 'schedule', interval: 'year' }, steps });
  const expected = { status: 'succeeded', steps: [{ result: '42,000' }, { type: 'email' }] };
  expect(await system.api.automations.dryRun({ params, body: {} })).toMatchObject(expected);

  await later(367 * 24 * 60 * 60 * 1000);
  expect((await runsOf({ automation: params.key }))[0]).toMatchObject(expected);
  await system.api.automations.delete({ params });
}
