import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { AUTOMATION_FIELDS, listen, script, useAutomations } from '../../support/automations.ts';
import { refusal } from '../../support/driver.ts';
import { temporaryFolder, useSystem } from '../../support/system.ts';

const system = useSystem();
const { put, start, runSteps, runsOf, fieldsOf, pathsIn } = useAutomations(system);
beforeAll(() => system.defineSchema(AUTOMATION_FIELDS));

test('a script sees the event, and what it assigns, appends and deletes is saved', async () => {
  const file = await system.addFile('assign.txt', { vendor: 'Acme', amount: 1 });
  await system.settle();
  const code = `
    file.fields.status = 'review';
    file.fields.tags.append('a', 'b');
    delete file.fields.vendor;
    console.log(event.user, event.changes);
    return file.fields.amount * 0.2`;
  await put('tax', {
    trigger: { type: 'event', events: ['file.fields_changed'], fields: ['amount'] },
    steps: [script(code, { key: 'tax' }), { type: 'setFields', set: { note: 'Tax is {{ steps.tax }}' } }],
  });
  await system.change(file, { set: { amount: 50 } });
  expect(await fieldsOf(file)).toEqual({ amount: 50, status: 'review', tags: ['a', 'b'], note: 'Tax is 10' });
  expect(await runsOf({ automation: 'tax' })).toMatchObject([
    { user: 'admin', logs: [{ level: 'info', message: 'admin {"amount":{"from":1,"to":50}}' }] },
  ]);
});

test.each([
  ["file.fields.vendor = 'x';\n\nnothing.here", 'ReferenceError: nothing is not defined (line 3)'],
  ["file.fields.vendor = 'x'; throw 'Plain words'", 'Plain words'],
  ['file.fields.amount = file.fields.count + 1', 'amount is NaN'],
  ["file.fields.vendor = 'x'; file.fields.amount = 'lots'", 'amount'],
  ['file.fields.amont = 1', 'Did you mean "amount"?'],
  ['await new Promise(() => {})', 'nothing will settle'],
  ["return 'x'.repeat(2e6)", 'at most 1 MB'],
])('%j fails its run, saves nothing, and says %j', async (code, cause) => {
  const file = await system.addFile('failing.txt', { amount: 7 });
  expect(await runSteps([script(code)], file)).toMatchObject({
    status: 'failed',
    reason: expect.stringContaining(cause),
  });
  expect((await system.reread(file)).fields).toEqual({ amount: 7 });
});

test.each([
  ['const a = 1;\nconst b = ;\nreturn a', 'line 2'],
  ['const a = 1;\r\n\r\nreturn a a', 'line 3'],
  ['if (true) {\nreturn 1', 'line 2: Something that was opened is not closed'],
])('the syntax error in %j is reported on saving, on %s', async (code, where) => {
  const { errors } = await refusal(runSteps([script(code)]));
  expect(errors).toMatchObject([{ code: 'syntax_error', detail: expect.stringContaining(where) }]);
});

test('a runaway script fails its own run alone', async () => {
  const scripts = [
    ['while (true) {}', 'timed out', 0.3],
    ['const a = Array.from({ length: 1e4 }, (_, i) => -i); while (true) a.sort()', 'timed out', 0.3],
    ['while (true) await null', 'timed out', 0.3],
    ['const kept = []; while (true) kept.push({ a: [kept.length] })', 'memory', 30],
    ['const deeper = () => deeper() + 1; deeper()', 'stack', 30],
  ];
  const [good, ...bad] = await Promise.all([
    runSteps([script('return [typeof process, typeof require, typeof leftOver, (globalThis.leftOver = 1)]')]),
    ...scripts.map(([code, , timeout]) => runSteps([script(code, { timeout })])),
  ]);
  expect(bad).toMatchObject(
    scripts.map(([, cause]) => ({ status: 'failed', reason: expect.stringContaining(cause) })),
  );
  expect(good.steps[0].result).toEqual(['undefined', 'undefined', 'undefined', 1]);
  expect((await runSteps([script('return typeof leftOver')])).steps[0].result).toBe('undefined');
});

test('each script starts from a clean interpreter, with random numbers of its own', async () => {
  const code = `
    const seen = [typeof [].spoiled, new Uint8Array(1e6).includes(7)];
    Array.prototype.spoiled = new Uint8Array(4e7).fill(7);
    return [seen, Math.random()]`;
  const { steps } = await runSteps([script(code), script(code), script(code)]);
  expect(steps.map(({ result }) => result[0])).toEqual(Array(3).fill(['undefined', false]));
  expect(new Set(steps.map(({ result }) => result[1])).size).toBe(3);
});

test('scripts that add to one field at once each count', async () => {
  const file = await system.addFile('counter.txt', { count: 0 });
  await put('add', { trigger: { type: 'manual' }, steps: [script('return (file.fields.count += 1)')] });
  const runs = await Promise.all(Array.from({ length: 12 }, () => start('add', { files: [file.id] })));
  expect(runs.map(([run]) => run.steps[0].result).sort((left, right) => left - right)).toEqual(
    Array.from({ length: 12 }, (_, index) => index + 1),
  );
  expect(await fieldsOf(file)).toEqual({ count: 12 });
});

test('a script whose run dies after its writes keeps its result, and writes once', async () => {
  const [file, other] = [
    await system.addFile('dies.txt', { count: 0 }),
    await system.addFile('other.txt', { count: 0 }),
  ];
  const fault = system.fail({ principal: 'run', operation: 'PutItem', text: 'succeeded' }, 1);
  const first = await runSteps([script('return (file.fields.count += 1)')], file);
  const again = system.fail({ principal: 'run', operation: 'PutItem', text: 'succeeded' }, 1);
  await runSteps([
    script(
      `const o = await files.get('${other.id}'); await files.update(o, { set: { count: o.fields.count + 1 } })`,
    ),
  ]);
  expect([fault.seen, again.seen, first.steps[0].result]).toEqual([1, 1, 1]);
  expect([await fieldsOf(file), await fieldsOf(other)]).toEqual([{ count: 1 }, { count: 1 }]);
});

test('a script reads, searches, copies, moves and deletes files', async () => {
  const file = await system.addFile('api/a.txt', { vendor: 'Twin' }, 'Grüße');
  await system.addFile('api/b.txt', { vendor: 'Twin' });
  await system.addFile('api/old.txt');
  await system.settle();
  const code = `
    const { items } = await files.search({ filter: { vendor: { _eq: 'Twin' } } });
    const similar = await files.similar(file);
    const text = await files.readText(file);
    await files.copy(file, 'api/copies/');
    const conflict = await files.move(file, 'api/b.txt').catch((error) => error.code);
    await files.move(items[1], 'api/moved.txt');
    files.delete(await files.get({ path: 'api/old.txt' }));
    return [items.length, similar.items[0].name, text.trim(), conflict, await files.get('none'),
      format.date('2027-03-01', { dateStyle: 'long', locale: 'de' })]`;
  const run = await runSteps([script(code)], file, { timeZone: 'America/New_York' });
  expect(run).toMatchObject({
    reason: null,
    steps: [{ result: [2, 'b.txt', 'Grüße', 'destination_exists', null, '1. März 2027'] }],
  });
  expect(await pathsIn('api/')).toEqual(['a.txt', 'copies/a.txt', 'moved.txt']);
});

test('fetch reaches allowed hosts only, and a secret is sent but never shown', async () => {
  const value = 'to"p sécret';
  const server = await listen(({ body }) => ({ body: JSON.stringify({ echo: body }) }));
  await system.api.secrets.put({ params: { key: 'API_KEY' }, body: { value } });
  const code = `
    const answer = await fetch('${server.url}', { method: 'post', body: secrets.API_KEY });
    console.log(secrets, encodeURIComponent(secrets.API_KEY));
    return answer.json()`;
  expect((await runSteps([script(code)])).reason).toContain('allowedHosts');

  await system.api.system.updateSettings({ body: { allowedHosts: [server.host] } });
  const run = await runSteps([script(code), script('throw new Error(secrets.API_KEY)')]);
  expect(server.received).toMatchObject([{ method: 'POST', body: value }]);
  expect(run).toMatchObject({
    reason: 'Step 2: [secret] (line 1)',
    steps: [{ result: { echo: '[secret]' } }, {}],
    logs: [{ message: '{"API_KEY":"[secret]"} [secret]' }],
  });
  expect((await system.api.secrets.list()).items).toEqual([
    { key: 'API_KEY', updatedAt: expect.any(String) },
  ]);
  await system.api.secrets.delete({ params: { key: 'API_KEY' } });
  expect((await runSteps([script('return Object.keys(secrets) // API_KEY')])).steps[0].result).toEqual([]);
});

test('the published declarations name what a script has', async () => {
  const own = 'Object.keys(globalThis).filter((name) => name !== "performance")';
  const run = await runSteps([
    script(`return [...${own}, ...Object.keys(files).map((name) => "files." + name)]`),
  ]);
  const folder = temporaryFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'names.ts'), `export const all = [${run.steps[0].result.join(', ')}];`);
  const files = ['names.ts', new URL('../../../examples/script.d.ts', import.meta.url).pathname];
  const compilerOptions = { noEmit: true, strict: true, lib: ['es2023'], types: [] };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  expect(run.steps[0].result).toEqual(expect.arrayContaining(['event', 'fetch', 'files.readText']));
  expect(execFileSync('tsc', ['-p', folder], { encoding: 'utf8' })).toBe('');
});

describe('a manual automation', () => {
  let ann;
  beforeAll(async () => {
    ann = await system.addUser('ann', { groups: ['staff'], grants: { 'open/': 'write' } });
  });
  const manual = (more = {}) => ({ type: 'manual', runnableBy: ['group:staff'], ...more });

  test('is offered to those whom it names, and checks files and inputs', async () => {
    const [open, closed] = [await system.addFile('open/m.pdf'), await system.addFile('closed/m.pdf')];
    const inputs = [
      { key: 'title', name: 'Title', type: 'string', slug: true, required: true },
      { key: 'who', name: 'Who', type: 'string', trim: true },
      { key: 'copies', name: 'Copies', type: 'number', default: 2 },
    ];
    const steps = [
      {
        type: 'setFields',
        set: { note: '{{ inputs.title }}|{{ inputs.who }}', count: '{{ inputs.copies }}' },
      },
    ];
    await put('stamp', { trigger: manual({ inputs, requireFiles: true, confirm: 'Sure?' }), steps });
    await put('admins-only', { trigger: { type: 'manual' }, steps });
    await put('by-salary', { trigger: manual(), filter: { salary: { _null: true } }, steps });

    expect((await ann.automations.actions({ query: { file: open.id } })).items).toMatchObject([
      { key: 'stamp', confirm: 'Sure?' },
    ]);
    expect((await refusal(start('admins-only', {}, ann))).status).toBe(403);
    expect((await refusal(start('stamp', {}, ann))).errors[0].field).toBe('files');
    expect((await refusal(start('stamp', { files: [closed.id], inputs: { title: 'x' } }, ann))).status).toBe(
      404,
    );
    const { errors } = await refusal(
      start('stamp', { files: [open.id], inputs: { copies: 'many', woh: 'x' } }, ann),
    );
    expect(errors.map(({ field }) => field)).toEqual(['woh', 'title', 'copies']);

    await start('stamp', { files: [open.id], inputs: { title: 'Année 2027!', who: ' Bo ' } }, ann);
    expect(await fieldsOf(open)).toEqual({ note: 'annee-2027|Bo', count: 2 });
  });

  test("shows a user no hidden value, and with runAs has only the user's rights", async () => {
    const file = await system.addFile('open/pay.pdf', { salary: 98765 });
    const closed = await system.addFile('closed/pay.pdf');
    const peek = script(`console.log(file.fields); return [file.fields, await files.get('${closed.id}')]`);
    await put('as-system', {
      trigger: manual(),
      steps: [peek, { type: 'fail', message: '{{ file.fields.salary }}' }],
    });
    await put('as-user', {
      trigger: manual(),
      runAs: 'user',
      steps: [
        peek,
        { type: 'setFields', set: { vendor: 'Mine' } },
        { type: 'setFields', set: { amount: 1 } },
      ],
    });

    const [[asSystem], [asUser], [byAdmin]] = [
      await start('as-system', { files: [file.id] }, ann),
      await start('as-user', { files: [file.id] }, ann),
      await start('as-system', { files: [file.id] }),
    ];
    expect((await system.api.runs.get({ params: asSystem })).reason).toBe('Step 2: 98765');
    expect(asUser).toMatchObject({
      reason: expect.stringContaining('permission'),
      steps: [{ result: [{}, null] }, {}, {}],
    });
    const listed = (await ann.runs.list({ query: { file: file.id } })).items;
    expect(listed).toEqual([asUser, asSystem]);
    expect(JSON.stringify(listed)).not.toMatch(/98765|salary|closed/);
    expect((await refusal(ann.runs.get({ params: byAdmin }))).status).toBe(404);
    expect(await fieldsOf(file)).toEqual({ salary: 98765, vendor: 'Mine' });
  });
});
