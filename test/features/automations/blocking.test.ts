import { beforeAll, expect, test } from 'vitest';
import { AUTOMATION_FIELDS, recipe, script, useAutomations } from '../../support/automations.ts';
import { refusal } from '../../support/driver.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const { put, runSteps, runsOf, fieldsOf, pathsIn } = useAutomations(system);
beforeAll(() => system.defineSchema(AUTOMATION_FIELDS));

function block(key, code, trigger = {}) {
  return put(key, {
    trigger: { type: 'event', events: ['file.fields_changed'], blocking: true, ...trigger },
    steps: [script(code)],
  });
}

function signUpload(path, fields) {
  return system.api.files.upload({ body: { share: 'files', path, size: 1, fields } });
}

test('the recipe refuses approval without an amount, in an edit and in an upload', async () => {
  await put('approval', recipe('approval-needs-amount'));
  const file = await system.addFile('approve.pdf');
  const refused = { status: 422, code: 'blocked', detail: 'Enter the amount before you approve.' };
  expect(await refusal(system.change(file, { set: { status: 'approved' } }))).toMatchObject(refused);
  expect(await refusal(signUpload('new.pdf', { status: 'approved' }))).toMatchObject(refused);
  expect(await system.reread(file)).toEqual(file);

  await system.change(file, { set: { status: 'approved', amount: 10 } });
  expect(await refusal(system.change(file, { clear: ['amount'] }))).toMatchObject(refused);
  expect((await runsOf({ file: file.id })).map(({ status }) => status)).toEqual(['failed', 'failed']);
});

test("rules rewrite in their order, each seeing the last one's result, in one version", async () => {
  await block('a-second', 'file.fields.note = JSON.stringify(event.changes.vendor)', { order: 2 });
  await block('b-first', 'file.fields.vendor = file.fields.vendor.toUpperCase()', { order: 1 });
  const file = await system.addFile('rewrite.pdf', { vendor: 'acme', amount: 3 });
  expect(file).toMatchObject({
    version: 2,
    fields: { vendor: 'ACME', amount: 3, note: '{"from":null,"to":"ACME"}' },
    origins: { vendor: { by: 'b-first' }, amount: { by: 'admin' } },
  });

  const { url, method, headers } = await signUpload('uploaded.pdf', { vendor: 'up' });
  await fetch(url, { method, headers, body: 'x' });
  expect((await system.lookup('uploaded.pdf')).fields.vendor).toBe('UP');
});

test.each([
  ["file.fields.amount = 'lots'", 'amount'],
  ['while (true) {}', 'timed out'],
  ["await files.move(file, 'elsewhere/')", 'cannot move'],
])('a rule fails closed on %s', async (code, cause) => {
  const file = await system.addFile('closed.pdf');
  await block('broken', code);
  expect(await refusal(system.change(file, { set: { paid: true } }))).toMatchObject({
    status: 422,
    detail: expect.stringContaining(cause),
  });
  expect(await system.reread(file)).toEqual(file);
});

test('a write fails if the rules cannot be asked', async () => {
  const file = await system.addFile('unasked.pdf');
  await block('any', 'return');
  system.fail({ principal: 'api', service: 'lambda' });
  expect((await refusal(system.change(file, { set: { paid: true } }))).status).toBe(500);
  expect(await system.reread(file)).toEqual(file);
});

test('a refused upload, move or delete touches no object, and the bucket itself is never blocked', async () => {
  const file = await system.addFile('kept/a.pdf');
  await block('freeze', 'throw new Error(event.type)', { events: ['file.*'], path: 'kept/' });
  const { files } = system.api;
  expect((await refusal(signUpload('kept/b.pdf'))).detail).toBe('file.uploaded');
  expect((await refusal(files.move({ params: file, body: { path: 'kept/c.pdf' } }))).detail).toBe(
    'file.moved',
  );
  expect((await refusal(files.delete({ params: file }))).detail).toBe('file.deleted');

  await system.putObject('kept/direct.pdf');
  await runSteps([{ type: 'setFields', set: { paid: true } }], file);
  expect([await pathsIn('kept/'), await fieldsOf(file)]).toEqual([['a.pdf', 'direct.pdf'], { paid: true }]);
});

test('a write that no rule concerns invokes nothing, and a rule may have no step with effects', async () => {
  await block('narrow', 'throw 1', { fields: ['salary'] });
  const invocations = system.intercept({ principal: 'api', service: 'lambda' }, (_call, proceed) =>
    proceed(),
  );
  await system.addFile('free.pdf', { amount: 1 });
  expect(invocations.seen).toBe(0);

  const trigger = { type: 'event', events: ['file.downloaded'], blocking: true };
  const { errors } = await refusal(put('noisy', { trigger, steps: [{ type: 'delete' }] }));
  expect(errors.map(({ field }) => field)).toEqual(['trigger.events', 'type']);
});
