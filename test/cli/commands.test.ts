import { readFileSync, statSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { useTerminal } from '../support/cli.ts';
import { INVOICE_FIELDS } from '../support/slice.ts';
import { useSystem } from '../support/system.ts';

const system = useSystem({ variables: { POWERTOOLS_LOG_LEVEL: 'SILENT' } });
const terminal = useTerminal();
const json = (...args) => terminal.json(system, ...args);
const run = (...args) => terminal.run(system, args);

beforeAll(() => system.defineSchema([...INVOICE_FIELDS, { key: 'total', type: 'money' }]));

test('a folder goes up without what its rules ignore, and comes down the same', async () => {
  terminal.write('scans/.fieldstoneignore', '\ufeffdrafts/\r\n*.log\r\n');
  for (const name of ['a b.pdf', 'deep/ü.txt', 'drafts/x.pdf', 'run.log', '.DS_Store'])
    terminal.write(`scans/${name}`, name);
  expect(await json('upload', 'scans', 'in', '--fields', '{"vendor":"Acme"}')).toEqual({
    done: ['in/.fieldstoneignore', 'in/a b.pdf', 'in/deep/ü.txt'],
    ignored: ['drafts/', 'in/.DS_Store', 'run.log'],
    failed: [],
  });
  expect((await json('ls', 'in')).map(({ path, contentType }) => [path, contentType])).toContainEqual([
    'in/a b.pdf',
    'application/pdf',
  ]);
  await json('download', 'in', 'back');
  expect(readFileSync(terminal.path('back/deep/ü.txt'), 'utf8')).toBe('deep/ü.txt');
});

test('set reads each value as its field’s type, and get and search show it', async () => {
  const { fields } = await json(
    'set',
    'in/a b.pdf',
    'vendor=007',
    'amount=281.05',
    'paid=false',
    'total=12.50 EUR',
    'tags+=x',
    'tags+=y',
  );
  expect(fields).toEqual({
    vendor: '007',
    amount: 281.05,
    paid: false,
    total: { amount: 12.5, currency: 'EUR' },
    tags: ['x', 'y'],
  });
  expect((await json('set', 'in/deep/ü.txt', 'total=CHF -3')).fields.total).toEqual({
    amount: -3,
    currency: 'CHF',
  });
  await system.api.files.updateAttributes({
    params: await system.lookup('in/a b.pdf'),
    body: { set: { comment: 'a\u001b[2Jb' } },
  });
  await system.settle();

  const { out } = await run('get', 'in/a b.pdf');
  expect(out).toMatch(/total +12.5 EUR +user admin/);
  expect(out).toContain('a\\u001b[2Jb');
  expect((await run('search', 'amount:>100', '--columns', 'vendor', '--facets', 'tags')).out).toMatch(
    /in\/a b.pdf +\d+ +007\n\n1 of 1 files\n\ntags/,
  );
});

test('an export is edited, imported and undone', async () => {
  await json('export', '--folder', 'in/deep', '--columns', 'vendor', '-o', 'sheet.csv');
  terminal.write('sheet.csv', readFileSync(terminal.path('sheet.csv'), 'utf8').replace('Acme', 'Globex'));
  expect((await run('import', 'sheet.csv', '--dry-run')).out).toContain(
    'in/deep/ü.txt: vendor: Acme → Globex\nThis was a dry run',
  );
  const job = await json('import', 'sheet.csv');
  expect([job.result.updated, (await system.lookup('in/deep/ü.txt')).fields.vendor]).toEqual([1, 'Globex']);
  await json('jobs', job.id, '--undo');
  expect((await system.lookup('in/deep/ü.txt')).fields.vendor).toBe('Acme');
  expect(await json('crawl')).toMatchObject({ status: 'succeeded' });
});

test('a workbook is exported by its name, and a list from elsewhere goes in by a value', async () => {
  await system.addFile('bank/a.txt', { vendor: '00417' });
  await system.settle();
  await json('export', '--folder', 'bank', '--columns', 'vendor', '-o', 'sheet.xlsx');
  expect(readFileSync(terminal.path('sheet.xlsx'), 'latin1')).toMatch(/^PK/);
  expect((await json('import', 'sheet.xlsx')).result).toMatchObject({ updated: 0, unchanged: 1 });

  terminal.write('bank.csv', Buffer.from('Nr;Miasto;Saldo\n417;\xa3\xf3d\x9f;1', 'latin1'));
  const mapping = ['--map', 'Nr=vendor', '--map', 'Miasto=$attributes.city', '--map', 'Saldo='];
  const { out } = await run('import', 'bank.csv', '--match-by', 'vendor', '--encoding', 'cp1250', ...mapping);
  expect(out).toMatch(/Warning: Row 2: .*"00417"/);
  expect((await system.lookup('bank/a.txt')).attributes).toEqual({ city: 'Łódź' });
});

test('a run that fails, a refusal and a wrong call each have their exit code', async () => {
  await system.api.automations.put({
    params: { key: 'nope' },
    body: { name: 'Nope', trigger: { type: 'manual' }, steps: [{ type: 'fail', message: 'Not today' }] },
  });
  const outcomes = await Promise.all([
    run('run', 'nope', 'in/a b.pdf'),
    run('set', 'in/a b.pdf', 'due=soon'),
    run('ls', 'nowhere'),
    run('serach'),
    run('--version'),
  ]);
  expect(outcomes).toMatchObject([
    { code: 1, out: expect.stringContaining('Not today') },
    { code: 1, err: expect.stringMatching(/^Target: .*\ndue: .*2026-03-31/) },
    { code: 1, err: expect.stringMatching(/no such .*: nowhere/) },
    { code: 2, err: expect.stringContaining('Did you mean search') },
    { code: 0, out: `${JSON.parse(readFileSync('package.json', 'utf8')).version}\n` },
  ]);
  expect(await json('runs', '--status', 'failed')).toMatchObject([{ automation: 'nope' }]);
});

test('without settings it says what to do, and then uses a login or a runner nearby', async () => {
  expect(await terminal.run(undefined, ['ls'])).toMatchObject({
    code: 1,
    err: expect.stringContaining('fieldstone login'),
  });
  expect(
    (await terminal.run(undefined, ['login', system.connection.url], `${system.connection.token}\n`)).out,
  ).toContain('as admin');
  expect(statSync(terminal.path('.config/fieldstone/login.json')).mode & 0o777).toBe(0o600);
  expect((await terminal.run(undefined, ['ls'])).out).toContain('in/');

  terminal.write(
    '.fieldstone/connection.json',
    JSON.stringify({ ...system.connection, token: 'of-the-runner' }),
  );
  expect((await terminal.run(undefined, ['ls'])).err).toContain('token is unknown');
});

async function expectNothingLeft(schemaBefore) {
  await system.hurry();
  const { fields, categories } = await system.api.schema.getDraft();
  expect({ fields, categories }).toEqual({
    fields: schemaBefore.fields,
    categories: schemaBefore.categories,
  });
  expect((await system.api.schema.listDeletedFields()).items).toEqual([]);
  const leftovers = [
    await system.api.automations.list(),
    await system.api.files.list({ query: { share: 'files' } }),
  ];
  expect(JSON.stringify(leftovers)).not.toContain('doctor');
}

test('doctor passes every hop, and cleans up', async () => {
  const before = await system.api.schema.get();
  const { ok, findings } = await json('doctor');
  expect([ok, findings.length]).toEqual([true, 13]);
  await expectNothingLeft(before);
});

test('doctor names the hop that fails, and still cleans up', async () => {
  const before = await system.api.schema.get();
  const fault = system.fail({ principal: 'dispatch', operation: 'SendMessageBatch' });
  const { code, out } = await run('doctor', '--timeout', '4');
  fault.end();
  expect([code, out.match(/^FAILED +[\w ]+/gm)]).toEqual([1, ['FAILED  Automation']]);
  await expectNothingLeft(before);
});
