import { expect, test } from 'vitest';
import { mapConcurrently } from '../../shared/util/concurrency.ts';
import { MANNERS } from '../support/manners.ts';
import { runSlice } from '../support/slice.ts';
import { useSystem } from '../support/system.ts';

const system = useSystem({ manners: MANNERS });

test('a file is uploaded, gets values, triggers an automation and is found', () => runSlice(system));

test('30 uploads with a search step share as many search instances as the runs have workers', async () => {
  const trigger = { type: 'event', events: ['file.uploaded'] };
  const steps = [{ type: 'search', filter: { vendor: { _eq: 'Acme' } } }];
  await system.api.automations.put({ params: { key: 'look' }, body: { name: 'Look', trigger, steps } });
  await mapConcurrently([...Array(30).keys()], 30, (number) => system.putObject(`burst/${number}.txt`));
  await system.settle();

  const { items } = await system.api.runs.list({ query: { automation: 'look', limit: 100 } });
  expect(items.map(({ status }) => status)).toEqual(Array(30).fill('succeeded'));
  const { started } = system.cloud.runtime.instances;
  for (const name of ['ingest', 'run', 'search']) expect(started.get(name), name).toBeLessThanOrEqual(2);
});
