import { expect, test } from 'vitest';
import { useSeparateSystem } from '../support/process.ts';
import { INVOICE_FIELDS } from '../support/slice.ts';

const system = useSeparateSystem();

test('after kill -9 in a burst, every acknowledged write is stored, in history and search, and acted on once', async () => {
  await system.defineSchema([...INVOICE_FIELDS, { key: 'effects', type: 'string', multiple: true }]);
  await system.api.automations.put({
    params: { key: 'count' },
    body: {
      name: 'Count',
      trigger: { type: 'event', events: ['file.fields_changed'], fields: ['tags'] },
      steps: [{ type: 'setFields', append: { effects: ['counted'] } }],
    },
  });
  const files = await Promise.all(
    Array.from({ length: 8 }, (_, index) => system.addFile(`burst/${index}.txt`)),
  );

  const acknowledged = { tags: [], uploads: [] };
  const untilKilled = async (act) => {
    for (let turn = 0; turn < 900; turn++) {
      if (
        !(await act(turn).then(
          () => true,
          () => false,
        ))
      )
        return;
    }
  };
  const writers = files.map((file) =>
    untilKilled(async (turn) => {
      await system.change(file, { append: { tags: [`tag-${turn}`] } });
      acknowledged.tags.push({ id: file.id, tag: `tag-${turn}` });
    }),
  );
  const uploader = untilKilled(async (turn) => {
    await system.putObject(`arriving/${turn}.txt`);
    acknowledged.uploads.push(`arriving/${turn}.txt`);
  });
  await expect.poll(() => acknowledged.tags.length).toBeGreaterThan(150);
  await system.kill();
  await Promise.all([...writers, uploader]);

  await system.start();
  await system.settle();
  const found = await system.searchAll();
  expect(found.map(({ path }) => path)).toEqual(expect.arrayContaining(acknowledged.uploads));
  for (const { id } of files) {
    const file = await system.reread({ id });
    const { tags, effects } = file.fields;
    expect(tags).toEqual(
      expect.arrayContaining(acknowledged.tags.filter((write) => write.id === id).map(({ tag }) => tag)),
    );
    expect(new Set(tags).size).toBe(tags.length);
    expect(effects).toHaveLength(tags.length);
    expect(found).toContainEqual(file);
    expect((await system.historyOf(file)).map(({ version }) => version)).toEqual(
      Array.from({ length: file.version }, (_, index) => file.version - index),
    );
    const runs = await system.everyPage((cursor) => system.api.runs.list({ query: { file: id, cursor } }));
    expect(runs.map(({ status }) => status)).toEqual(tags.map(() => 'succeeded'));
  }
  expect((await system.api.system.status()).deadLetters).toBe(0);
});
