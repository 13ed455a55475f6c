import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { automating } from '../../support/automations.ts';
import { refusal } from '../../support/driver.ts';
import { useSystem } from '../../support/system.ts';

const modules = ['../../../examples/extension.ts', 'probe.ts'];
const system = useSystem({
  extensions: modules.map((path) => fileURLToPath(new URL(path, import.meta.url))),
  variables: { POWERTOOLS_LOG_LEVEL: 'SILENT' },
});
const { put, runSteps, runsOf, fieldsOf } = automating(system);
const IBAN = 'DE89 3704 0044 0532 0130 00';
const ADD_TAX = { type: 'extension', name: 'payments.addTax', options: { rate: 0.19 } };
let uma;

beforeAll(async () => {
  const permissions = [{ subject: 'everyone', allow: ['show', 'write', 'edit'] }];
  const fields = [
    ...['vendor', 'iban', 'note', 'title'].map((key) => ({ key, type: 'string', permissions })),
    ...['amount', 'gross'].map((key) => ({ key, type: 'number', permissions })),
    { key: 'trail', type: 'string', multiple: true },
  ];
  const under = (folder) => ({ $path: { _starts_with: folder } });
  await system.defineSchema(fields, [
    { key: 'all', match: {}, fields: ['vendor', 'iban', 'amount', 'gross', 'trail'] },
    { key: 'memo', match: under('memos/'), fields: ['note'] },
    { key: 'titled', match: under('titled/'), fields: ['title'], extract: { title: 'x.firstLine' } },
    { key: 'typo', match: under('typo/'), fields: ['title'], extract: { title: 'x.fristLine' } },
  ]);
  uma = await system.addUser('uma', { grants: { 'open/': 'write' } });
});

test('a before hook refuses a write, or rewrites it', async () => {
  const file = await system.addFile('iban.txt');
  expect(await refusal(system.change(file, { set: { iban: 'DE00 1234', vendor: 'Acme' } }))).toMatchObject({
    status: 422,
    errors: [{ field: 'iban', detail: 'Its check digits are wrong.' }],
  });
  expect((await system.reread(file)).fields).toEqual({});
  expect((await system.change(file, { set: { iban: IBAN } })).fields).toEqual({
    iban: 'DE89370400440532013000',
  });
});

test('hooks chain in the order of the modules, each within its category', async () => {
  const { fields } = await system.addFile('memos/a.txt', { iban: IBAN });
  expect(fields.note).toBe('saw DE89370400440532013000');
});

test('a hook on the configuration hears only its collection', async () => {
  const putGroup = (key) => system.api.groups.put({ params: { key }, body: { name: key } });
  expect((await putGroup('sales')).name).toBe('SALES');
  expect((await refusal(putGroup('forbidden'))).status).toBe(422);
  expect((await system.api.users.put({ params: { key: 'forbidden' }, body: { name: 'f' } })).name).toBe('f');
});

test('an after hook acts for the user behind the event, and its write counts once over three attempts', async () => {
  const file = await system.addFile('open/after.txt');
  await system.change(file, { set: { amount: 13 } }, uma);
  await system.hurry();
  await system.tick(60_000);
  await system.hurry();
  expect((await fieldsOf(file)).trail).toEqual(['uma: 13']);
  expect(await runsOf({ automation: 'probe.after.1', file: file.id })).toMatchObject([
    { status: 'succeeded', steps: [{ attempts: 3 }] },
  ]);
});

test('a custom step writes and answers, refuses, and is left out of a dry run', async () => {
  const file = await system.addFile('tax.txt', { amount: 100 });
  const automation = { name: 'Tax', trigger: { type: 'manual' }, steps: [ADD_TAX] };
  await system.api.automations.dryRun({ params: { key: 'tax' }, body: { automation, file: file.id } });
  expect((await fieldsOf(file)).gross).toBeUndefined();

  expect(await runSteps([ADD_TAX], file)).toMatchObject({ status: 'succeeded', steps: [{ result: 119 }] });
  expect((await fieldsOf(file)).gross).toBe(119);
  const refused = await runSteps([ADD_TAX], await system.addFile('no-amount.txt'));
  expect(refused).toMatchObject({
    status: 'failed',
    reason: expect.stringContaining('The file has no amount.'),
  });
});

test('a step that no extension has is refused when it is saved', async () => {
  const steps = [{ ...ADD_TAX, name: 'payments.addTaxes' }];
  expect((await refusal(put('typo', { trigger: { type: 'manual' }, steps }))).detail).toContain(
    'payments.addTax"?',
  );
});

test('a page shows what its caller may find, as text', async () => {
  await system.addFile('open/seen.txt', { vendor: '<Page>' });
  await system.addFile('closed/hidden.txt', { vendor: '<Page>' });
  await system.settle();
  const path = '/x/payments?vendor=%3CPage%3E';
  const { body } = await system.http('GET', path, { token: uma.token });
  expect(body).toContain('<td>seen.txt<td>&#60;Page&#62;');
  expect(body).not.toContain('hidden.txt');
  expect((await system.http('GET', path)).body).toContain('hidden.txt');
  expect((await system.http('GET', path, { token: null })).status).toBe(401);
});

test('an extractor fills a field, and flags the file if it throws or is missing', async () => {
  const read = async (path, content) => {
    const file = await system.addFile(path, undefined, content);
    await system.settle();
    return system.reread(file);
  };
  expect((await read('titled/a.txt', 'Minutes\nof May')).fields.title).toBe('Minutes');
  expect((await read('titled/b.txt', 'throw')).flags).toMatchObject([
    { detail: 'The extension probe threw: No such line.' },
  ]);
  expect((await read('typo/a.txt', 'text')).flags).toMatchObject([
    { detail: 'No extension finds "x.fristLine".' },
  ]);
  expect((await system.api.extraction.listNames()).items.map(({ name }) => name)).toContain('x.firstLine');
});

test('hooks shape files and responses, and see the start and errors', async () => {
  const file = await system.addFile('shaped.txt', { vendor: 'stored' });
  expect((await system.reread(file)).fields.vendor).toBe('shaped');
  expect((await system.http('GET', '/x/broken')).status).toBe(500);

  const { headers, body } = await system.http('GET', '/x/seen', { token: null });
  expect(headers.get('x-probe')).toBe('yes');
  expect(body.caller).toEqual({ user: null, admin: false, groups: [] });
  expect(body.starts.filter((name) => name === 'api')).toHaveLength(1);
  expect(body.errors).toContain('A page broke.');
});
