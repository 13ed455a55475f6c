import { expect, test } from 'vitest';
import { useSystem } from '../support/system.ts';

const system = useSystem({ sample: true });

test('the sample arrives whole, is read by the extractors, and sets off its automations', async () => {
  const totalOf = async (filter) => (await system.api.search.query({ body: { filter, limit: 0 } })).total;
  await expect
    .poll(() => totalOf({ total: { _nnull: true } }), { timeout: 240_000, interval: 500 })
    .toBe(240);
  await system.settle();
  expect(await totalOf({ status: { _eq: 'approved' } })).toBe(16);
  expect(await totalOf({ overBudget: { _eq: true } })).toBe(1);
  expect(await totalOf({ $flagged: { _eq: true } })).toBe(0);

  const open = (await system.api.approvals.list({ query: { status: 'open' } })).items;
  expect(open[0]).toMatchObject({ round: 1, waitingFor: ['group:finance'], obstacles: [] });
  for (const { key } of (await system.api.automations.list()).items)
    expect(await system.api.automations.warnings({ params: { key } })).toEqual({ warnings: [] });
}, 300_000);
