import { afterEach, beforeAll, expect, test } from 'vitest';
import { refusal } from '../../support/driver.ts';
import { INVOICE_FIELDS } from '../../support/slice.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
beforeAll(() => system.defineSchema(INVOICE_FIELDS));

afterEach(async () => {
  for (const params of (await system.api.automations.list()).items)
    await system.api.automations.delete({ params });
});

function automate(key, trigger, more = {}) {
  const steps = [{ type: 'setFields', append: { tags: [key] } }];
  return system.api.automations.put({
    params: { key },
    body: { name: key, trigger: { type: 'event', ...trigger }, steps, ...more },
  });
}

async function tagsOf(file) {
  await system.settle();
  return ((await system.reread(file)).fields.tags ?? []).toSorted();
}

test('a trigger narrows by event, path, extension and changed field', async () => {
  const events = ['file.uploaded'];
  await automate('glob', { events, path: 'in/**/*.pdf' });
  await automate('prefix', { events, path: 'in/', share: 'files' });
  await automate('extension', { events, extensions: ['.PDF'] });
  await automate('amount', { events: ['file.*'], fields: ['amount'] });
  await automate('disabled', { events }, { enabled: false });
  expect(await tagsOf(await system.addFile('in/a/b.pdf', { vendor: 'x' }))).toEqual([
    'extension',
    'glob',
    'prefix',
  ]);
  expect(await tagsOf(await system.addFile('out/b.txt', { amount: 1 }))).toEqual(['amount']);
});

test('a filter sees the file as the event left it', async () => {
  await automate(
    'large',
    { events: ['file.fields_changed'], fields: ['amount'] },
    { filter: { amount: { _gt: 100 } } },
  );
  const file = await system.addFile('passing.pdf');
  await system.settle();
  const held = system.hold({ principal: 'relay', operation: 'PutEvents' });
  await system.change(file, { set: { amount: 500 } });
  await system.change(file, { set: { amount: 5 } });
  held.release();
  expect(await tagsOf(file)).toEqual(['large']);
});

test('a new automation gets the very next event, and none from before it', async () => {
  const [before, after] = [await system.addFile('before.pdf'), await system.addFile('after.pdf')];
  await system.settle();
  const held = system.hold({ principal: 'relay', operation: 'PutEvents' });
  await system.change(before, { set: { amount: 1 } });
  await automate('new', { events: ['file.fields_changed'], fields: ['amount'] });
  await system.change(after, { set: { amount: 1 } });
  held.release();
  expect([await tagsOf(before), await tagsOf(after)]).toEqual([[], ['new']]);
});

test('one automation sets off another, and one that sets itself off is stopped', async () => {
  await automate(
    'first',
    { events: ['file.uploaded'] },
    { steps: [{ type: 'setFields', set: { paid: true } }] },
  );
  await automate('always', { events: ['file.fields_changed'] });
  const file = await system.addFile('loop.pdf');
  expect(await tagsOf(file)).toEqual(['always']);
  const { items } = await system.api.runs.list({ query: { file: file.id, status: 'stopped' } });
  expect(items).toMatchObject([
    { automation: 'always', reason: expect.stringContaining('first → always → always') },
  ]);
});

test('a run records its steps, and the step that fails ends it with the cause', async () => {
  const steps = [
    { key: 'mark', type: 'setFields', set: { vendor: 'Marked' } },
    { type: 'setFields', set: { due: '2026' } },
    { type: 'setFields', set: { paid: true } },
  ];
  await automate('failing', { events: ['file.uploaded'] }, { steps });
  const file = await system.addFile('fails.pdf');
  await system.settle();
  const [run] = (await system.api.runs.list({ query: { automation: 'failing' } })).items;
  expect(run).toMatchObject({
    file: file.id,
    status: 'failed',
    reason: expect.stringContaining('due'),
    steps: [{ key: 'mark', status: 'succeeded' }, { status: 'failed' }],
  });
  expect(await system.api.runs.get({ params: run })).toEqual(run);
  expect((await system.reread(file)).fields).toEqual({ vendor: 'Marked' });
});

test('an automation that cannot work is refused with every cause', async () => {
  const broken = { filter: { amont: { _gt: 1 } }, steps: [{ type: 'setFields', set: { status: 'payed' } }] };
  const { status, errors } = await refusal(
    automate('broken', { events: ['file.uploaded'], fields: ['nope'] }, broken),
  );
  expect([status, errors.map(({ field }) => field)]).toEqual([422, ['nope', 'amont', 'status']]);
  expect((await refusal(automate('broken', { events: ['file.uplaoded'] }))).errors[0].field).toBe(
    'trigger.events.0',
  );
  expect((await system.api.automations.list()).items).toEqual([]);
});
