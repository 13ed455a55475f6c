import { beforeAll, expect, test } from 'vitest';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
beforeAll(() => system.defineSchema([{ key: 'status', type: 'string' }]));

const edit = ({ id }, changes) => system.api.bulk.edit({ body: { ids: [id], ...changes }, wait: 25 });
const undo = ({ id }) => system.api.jobs.undo({ params: { id }, wait: 25 });
const CHANGES = [
  ['set', { set: { status: 'paid' } }],
  ['clear', { clear: ['status'] }],
];

test.each(CHANGES)('undo leaves what a person has changed and then %s again', async (name, changes) => {
  const file = await system.addFile(`again-${name}`, { status: 'new' });
  const job = await edit(file, changes);
  await system.change(file, { set: { status: 'review' } });
  const theirs = await system.change(file, changes);
  expect((await undo(job)).errors).toMatchObject([{ code: 'changed_since', field: 'status' }]);
  expect(await system.reread(file)).toEqual(theirs);
});

test.each(CHANGES)('a %s can be undone after a later job was undone', async (name, changes) => {
  const file = await system.addFile(`stacked-${name}`, { status: 'new' });
  const first = await edit(file, changes);
  await undo(await edit(file, { set: { status: 'later' } }));
  expect((await undo(first)).errors).toEqual([]);
  expect(await system.reread(file)).toMatchObject({ fields: file.fields, origins: file.origins });
});
