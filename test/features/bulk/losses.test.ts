import { expect, test } from 'vitest';
import { finished } from '../../support/sheets.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();

test('a dry run says which values would be lost, and an addition loses none', async () => {
  await system.defineSchema([{ key: 'tags', type: 'string', multiple: true }]);
  const ids = [];
  for (const [path, tags] of Object.entries({ a: ['red', 'new', 'old'], b: ['new'], c: ['blue'] })) {
    ids.push((await system.addFile(path, { tags })).id);
  }
  const tryOut = async (changes) =>
    (await finished(system.api, system.api.bulk.edit({ body: { ids, ...changes, dryRun: true } }))).result;

  expect(await tryOut({ set: { tags: ['new'] } })).toMatchObject({
    lostValues: 3,
    lost: [
      { path: 'a', field: 'tags', values: ['red', 'old'] },
      { path: 'c', field: 'tags', values: ['blue'] },
    ],
  });
  expect(await tryOut({ append: { tags: ['new'] } })).not.toHaveProperty('lostValues');
});
