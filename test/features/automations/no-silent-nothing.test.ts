import { beforeAll, describe, expect, test } from 'vitest';
import { DAY } from '../../../shared/util/time.ts';
import { AUTOMATION_FIELDS, script, useAutomations } from '../../support/automations.ts';
import { refusal } from '../../support/driver.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const { put, runsOf, requestsIn, pathsIn, runSteps } = useAutomations(system);
const LOG = { type: 'log', message: 'Ran' };
const LARGE = { total: { _gt: 1000 } };
const on = (event, more = {}) => ({ type: 'event', events: [event], ...more });
const moveTo = (destination) => ({ type: 'move', destinations: [destination] });
const invoice = (total) =>
  `Acme Ltd\nInvoice number: A-${total}\nInvoice date: 2026-03-01\nTotal: ${total}.00 EUR\n`;
const explain = async (key, { id }) => {
  await system.settle();
  return system.api.automations.explain({ params: { key }, query: { file: id } });
};
const failing = ({ reasons }) => reasons.filter(({ passed }) => !passed).map(({ detail }) => detail);

beforeAll(async () => {
  const plain = AUTOMATION_FIELDS.filter(({ key }) => key !== 'amount');
  const total = { key: 'total', name: 'Amount', type: 'money' };
  const stage = {
    key: 'stage',
    name: 'Stage',
    type: 'select',
    options: [{ key: 'n', label: 'New' }, 'paid', 'signed'],
  };
  await system.defineSchema(
    [...plain, total, stage],
    [
      { key: 'all', match: {}, fields: plain.map(({ key }) => key) },
      {
        key: 'invoice',
        fields: ['total', { field: 'stage', options: ['n', 'paid'] }],
        extract: { total: 'invoice.total' },
        threshold: 0,
      },
      { key: 'contract', fields: [{ field: 'stage', options: ['n', 'signed'] }] },
    ],
  );
  for (const category of ['invoice', 'contract'])
    await system.api.categories.assign({
      body: { share: 'files', path: `${category}s/`, category },
      wait: 25,
    });
  await system.addUser('carla', { groups: ['finance'], grants: { 'invoices/': 'read' } });
  await system.api.groups.put({ params: { key: 'empty' }, body: { name: 'Empty' } });
});

describe('saving', () => {
  const ask = (more = {}) => ({ type: 'approval', assignees: ['user:carla'], ...more });
  const FOLDERS = { type: 'condition', path: 'Contractors/*/New/' };
  const request = { type: 'requestMove', assignee: 'user:admin', destinations: ['../Paid/'] };

  test.each([
    ['extracted_later', { trigger: on('file.uploaded'), filter: LARGE }],
    ['extracted_later', { trigger: on('file.uploaded'), steps: [{ ...LOG, if: LARGE }] }],
    [
      'extracted_later',
      { trigger: on('file.uploaded'), steps: [moveTo('by/{{ file.fields.total.amount }}/')] },
    ],
    ['extracted_after_blocking', { trigger: on('file.uploaded', { blocking: true }), filter: LARGE }],
    ['never_fires', { trigger: on('file.indexed', { fields: ['total'] }) }],
    ['never_fires', { trigger: on('file.uploaded', { fromPath: 'inbox/' }) }],
    ['never_fires', { trigger: on('file.uploaded', { path: 'Contractors/*/New/' }) }],
    ['never_fires', { trigger: on('file.uploaded', { extensions: ['*.pdf'] }) }],
    ['never_fires', { trigger: on('user.signed_in'), filter: LARGE }],
    ['never_fires', { trigger: { ...FOLDERS, extensions: ['pdf'] } }],
    ['no_user', { trigger: on('file.indexed'), runAs: 'user' }],
    ['no_file', { trigger: { type: 'schedule', interval: 'year' }, steps: [moveTo('old/')] }],
    ['looks_once', { trigger: FOLDERS, steps: [{ ...moveTo('../Paid/'), source: '*' }] }],
    ...['approved', '../Paid', 'archive/%Y', 'by/{{ file.fields.vendor }}', 'v1.2'].map((destination) => [
      'destination_is_a_name',
      { steps: [moveTo(destination)] },
    ]),
    [
      'destination_is_a_name',
      { steps: [ask({ assignees: ['user:admin'], onReject: [moveTo('rejected')] })] },
    ],
    ['request_does_not_wait', { steps: [request, moveTo('filed/')] }],
    ['host_not_allowed', { steps: [{ type: 'http', url: 'https://example.com/{{ file.id }}' }] }],
    ['unknown_automation', { steps: [{ type: 'call', automation: 'missing' }] }],
    ['unknown_field', { steps: [{ ...LOG, message: '{{ file.fields.vender }}' }] }],
    ['unknown_step', { steps: [{ ...LOG, if: 'steps.found.total > 0' }] }],
    ['date_in_utc', { timeZone: 'Asia/Tokyo', steps: [{ ...LOG, message: '{{ event.at | date: "%F" }}' }] }],
    ['assignee_cannot_read', { trigger: on('file.indexed', { path: 'contracts/**' }), steps: [ask()] }],
    ['assignee_cannot_read', { trigger: on('file.indexed'), steps: [ask({ assignees: ['group:finance'] })] }],
    ['nobody_to_ask', { steps: [ask({ assignees: ['group:empty'] })] }],
    ['hidden_field', { steps: [ask({ message: '{{ file.fields.salary }}' })] }],
    ['no_address', { steps: [{ type: 'email', to: 'user:carla', subject: 'Hi', body: '' }] }],
  ])('warns with %s: %j', async (code, parts) => {
    const { warnings } = await put('draft', {
      trigger: { type: 'manual' },
      steps: [LOG],
      enabled: false,
      ...parts,
    });
    expect(warnings.map((warning) => warning.code)).toEqual([code]);
  });

  test.each([
    {
      trigger: on('file.indexed', { path: '/invoices/**' }),
      filter: LARGE,
      steps: [ask(), moveTo('approved/')],
    },
    {
      trigger: on('file.uploaded', { path: 'invoices/2026/' }),
      steps: [ask({ message: '{{ file.fields.total }}' })],
    },
    {
      trigger: on('file.uploaded'),
      filter: { vendor: { _eq: 'Acme' } },
      steps: [{ type: 'setFields', clear: ['total'] }],
    },
    { trigger: FOLDERS, steps: [{ ...request, source: '*' }] },
    { steps: ['a/%tf', '%tb-copy.%te', '..', '%td', 'latest.pdf', 'x/{{ file.name }}'].map(moveTo) },
    {
      timeZone: 'Asia/Tokyo',
      steps: [{ ...LOG, message: '{{ file.fields.due | date: "%F" }} {{ "now" | local_date }}' }],
    },
  ])('has nothing against %j', async (parts) => {
    const saved = await put('draft', { trigger: { type: 'manual' }, enabled: false, ...parts });
    expect(saved.warnings).toEqual([]);
    await put('draft', saved);
    expect(await system.api.automations.get({ params: { key: 'draft' } })).not.toHaveProperty('warnings');
  });

  test('a push of the configuration warns too, once all its items are in', async () => {
    const item = (key, more) => ({ collection: 'automations', key, value: { key, name: key, ...more } });
    const items = [
      item('a', { trigger: { type: 'manual' }, steps: [{ type: 'call', automation: 'b' }] }),
      item('b', { trigger: { type: 'call' }, steps: [moveTo('approved')] }),
    ];
    expect((await system.api.config.apply({ body: { items } })).warnings).toEqual([
      {
        code: 'destination_is_a_name',
        detail: expect.stringMatching(/^automations b: Step 1: .*"approved\/"/),
      },
    ]);
  });

  test('a destination has an example', async () => {
    const example = (body) => system.api.automations.tryDestination({ body });
    expect(await example({ destination: 'approved', triggerPath: '/invoices/**' })).toMatchObject({
      from: 'invoices/example.pdf',
      to: 'approved',
    });
    const byStage = await example({ destination: '../{{ file.fields.stage }}/', triggerPath: 'A/*/New/*' });
    expect(byStage.to).toBe('A/Example/n/example.pdf');
    expect((await example({ destination: '../../' })).problem).toContain('leads out of the share');
  });
});

describe('an explanation', () => {
  test('judges the file as the event left it', async () => {
    await put('early', { trigger: on('file.uploaded'), filter: LARGE, steps: [LOG] });
    await put('late', { trigger: on('file.indexed'), filter: LARGE, steps: [LOG] });
    const large = await system.addFile('invoices/large.txt', undefined, invoice(1200));
    const small = await system.addFile('invoices/small.txt', undefined, invoice(90));

    const early = await explain('early', large);
    expect(early).toMatchObject({ matches: false, event: { type: 'file.uploaded' } });
    expect(failing(early)).toEqual([
      'At the upload, Amount was not set, so the condition that Amount is more than 1,000 did not hold.',
    ]);
    const [run] = await runsOf({ automation: 'late' });
    expect(await explain('late', large)).toMatchObject({ matches: true, run: run.id });

    await system.change(small, { set: { total: { amount: 5000, currency: 'EUR' } } });
    expect(failing(await explain('late', small))).toEqual([
      expect.stringContaining('When it had been read, Amount was €90.00'),
    ]);
    const dry = await system.api.automations.dryRun({ params: { key: 'early' }, body: { file: large.id } });
    expect(dry.warnings).toMatchObject([{ code: 'extracted_later' }]);
  });

  test('knows where the file was, and which events it never had', async () => {
    await put('there', { trigger: on('file.uploaded', { path: 'right/' }), steps: [LOG] });
    await put('copies', { trigger: on('file.copied'), steps: [LOG] });
    const file = await system.addFile('wrong/a.txt');
    await system.api.files.move({ params: { id: file.id }, body: { path: 'right/a.txt' } });
    expect(failing(await explain('there', file))).toEqual([
      'The path must begin with "right/", and was "wrong/a.txt".',
    ]);
    expect(failing(await explain('copies', file))).toEqual(['This file has had no event file.copied.']);
    expect(JSON.stringify(await system.historyOf(file))).not.toContain('wrong/');
  });

  test('shows filters and values in words', async () => {
    const file = await system.addFile('contracts/words.txt', { stage: 'n', due: '2026-03-01', paid: false });
    const either = [
      { stage: { _in: ['paid', 'signed'] } },
      { due: { _between: ['2025', '2026-02'] } },
      { paid: { _null: true } },
    ];
    await put('words', { trigger: { type: 'manual' }, filter: { _or: either }, steps: [LOG] });
    expect(failing(await explain('words', file))).toEqual([
      'The condition that (Stage is one of paid, signed or due is between 2025 and Feb 2026 or paid is not set) ' +
        'does not hold, since Stage is New and due is Mar 1, 2026 and paid is no.',
    ]);
  });
});

test("a leading slash means the share's root in every path of an automation", async () => {
  const file = await system.addFile('root/in/a.txt', { due: '2001-01-01' });
  await system.settle();
  const schedule = (source) => ({ type: 'schedule', interval: 'year', source });
  const triggers = [
    on('file.uploaded', { path: '/root/**' }),
    { type: 'date', field: 'due', path: '/root/in/' },
    schedule({ type: 'folder', share: 'files', path: '/root/in/' }),
    schedule({ type: 'glob', share: 'files', path: '/', pattern: '/root/*/*.txt' }),
    schedule({ type: 'explicit', files: [{ share: 'files', path: '/root/in/a.txt' }] }),
    schedule({ type: 'filter', filter: { $path: { _glob: '/root/**', _nin: ['/root/b'] } } }),
  ];
  for (const trigger of triggers) {
    await put('rooted', { trigger, steps: [LOG] });
    const job = await system.api.automations.backfill({
      params: { key: 'rooted' },
      body: { dryRun: true },
      wait: 25,
    });
    expect([trigger, job.result.matched]).toEqual([trigger, 1]);
  }

  await put('moved', {
    trigger: on('file.moved', { path: '/root/out/', fromPath: '/root/in/*' }),
    steps: [LOG],
  });
  const run = await runSteps(
    [
      { type: 'search', folder: '/root/in/' },
      script(
        "return (await files.move((await files.get({ path: '/root/in/a.txt' })).id, '/root/out/')).path",
      ),
    ],
    file,
  );
  expect([run.steps[0].result.total, run.steps[1].result]).toEqual([1, 'root/out/a.txt']);
  expect(await runsOf({ automation: 'moved' })).toHaveLength(1);
});

describe('a condition on folders', () => {
  const assignee = 'user:admin';
  const asked = async (folder) =>
    (await requestsIn(folder)).map(({ path, destination }) => destination ?? path);

  test('asks for each file that arrives later, and repeats no other step', async () => {
    await system.addFile('Contractors/Ann/New/first.pdf');
    await put('pay', {
      trigger: { type: 'condition', path: 'Contractors/*/New/' },
      steps: [
        script('return "Pay it"', { key: 'words' }),
        { type: 'setFields', append: { tags: ['{{ run.id }}'] } },
        {
          type: 'requestMove',
          source: '*',
          destinations: ['../Paid/'],
          assignee,
          message: '{{ steps.words }}',
        },
      ],
    });
    const [first] = await requestsIn('Contractors/');
    await system.api.requests.withdraw({ params: { id: first.id } });

    await system.addFile('Contractors/Ann/New/second.pdf');
    await system.addFile('Contractors/Ann/New/deeper/not.pdf');
    const third = await system.addFile('elsewhere/third.pdf');
    const moveThird = (name) =>
      system.api.files.move({ params: { id: third.id }, body: { path: `Contractors/Ann/New/${name}` } });
    await moveThird('third.pdf');
    await system.settle();
    await moveThird('x-renamed.pdf');
    expect(await asked('Contractors/')).toEqual([
      'Contractors/Ann/Paid/second.pdf',
      'Contractors/Ann/Paid/third.pdf',
    ]);
    expect((await requestsIn('Contractors/'))[0].message).toBe('Pay it');
    expect((await system.lookup('Contractors/Ann/New/')).fields.tags).toHaveLength(1);
  });

  test('does so for requestFile, and with ** in the path of the trigger or the step', async () => {
    const sign = {
      type: 'requestFile',
      source: '*-Unsigned',
      replaceFrom: 'Unsigned',
      replaceTo: 'Signed',
      assignee,
    };
    await put('deep', { trigger: { type: 'condition', path: '/Deep/**/' }, steps: [sign] });
    await put('below', {
      trigger: { type: 'condition', path: 'Below/*/' },
      steps: [{ ...sign, path: './**/' }],
    });
    for (const top of ['Deep', 'Below']) {
      await system.addFile(`${top}/a/b/other.pdf`);
      await system.settle();
      await system.addFile(`${top}/a/b/Q1-Unsigned.pdf`);
      expect(await asked(`${top}/`)).toEqual([`${top}/a/b/Q1-Signed.pdf`]);
    }
  });
});

test('a backfill of a date trigger takes only the files whose day has come', async () => {
  const daysAgo = (days) => new Date(Date.now() - days * DAY).toISOString().slice(0, 10);
  for (const days of [30, 400]) await system.addFile(`aged/${days}.txt`, { due: daysAgo(days) });
  await system.settle();
  await put('retire', {
    trigger: { type: 'date', field: 'due', after: '365 days', path: 'aged/' },
    steps: [moveTo('./old/')],
  });
  const backfill = (dryRun) =>
    system.api.automations.backfill({ params: { key: 'retire' }, body: { dryRun }, wait: 25 });
  expect((await backfill(true)).result).toMatchObject({ matched: 1, preview: [{ path: 'aged/400.txt' }] });
  expect((await backfill(false)).result).toMatchObject({ matched: 1, succeeded: 1, notDue: 1 });
  expect((await pathsIn('aged/')).sort()).toEqual(['30.txt', 'old/400.txt']);
});

test.each([
  ['Pacific/Auckland', '2026-03-02 12:30 | 2026-03-01 | 2026-03-01'],
  ['America/Los_Angeles', '2026-03-01 15:30 | 2026-03-01 | 2026-03-01'],
  ['Asia/Kathmandu', '2026-03-02 05:15 | 2026-03-01 | 2026-03-01'],
])('local_date works in %s, and date stays in UTC', async (timeZone, expected) => {
  const at = '"2026-03-01T23:30:00Z"';
  const message = `{{ ${at} | local_date: "%Y-%m-%d %H:%M" }} | {{ "2026-03-01" | local_date }} | {{ ${at} | date: "%Y-%m-%d" }}`;
  expect((await runSteps([{ type: 'log', message }], undefined, { timeZone })).steps[0].result).toBe(
    expected,
  );
});

test('a refusal names the folder or the setting that would allow it', async () => {
  const file = await system.addFile('loose/a.txt');
  const reasonOf = async (step) => (await runSteps([step], file)).reason;
  expect(await reasonOf({ type: 'setFields', set: { total: 5 } })).toMatch(/"invoices\/" have it.*"loose\/"/);
  expect(await reasonOf({ type: 'http', url: 'http://127.0.0.1:9/' })).toMatch(/allowedHosts.*Settings/);
  const writer = await system.addUser('writer', { grants: { 'loose/': 'write' } });
  const moving = writer.files.move({ params: { id: file.id }, body: { path: 'invoices/a.txt' } });
  expect((await refusal(moving)).detail).toContain('"invoices/"');
});

test('two categories each allow their own options of one select', async () => {
  const bill = await system.addFile('invoices/options.txt', { stage: 'paid' });
  const deal = await system.addFile('contracts/options.txt', { stage: 'signed' });
  expect((await refusal(system.change(deal, { set: { stage: 'paid' } }))).detail).toContain(
    'Use one of: n, signed',
  );
  const { properties } = await system.api.categories.fileSchema({ params: { id: bill.id } });
  expect(properties.stage).toMatchObject({ enum: ['n', 'paid'], enumLabels: ['New', 'paid'] });

  const moved = await system.api.files.move({ params: { id: deal.id }, body: { path: 'invoices/deal.txt' } });
  expect(moved.fields.stage).toBe('signed');
  expect(moved.flags).toContainEqual(expect.objectContaining({ field: 'stage', code: 'option_removed' }));
  await system.settle();
  expect(await system.searchAll({ filter: { $flags: { _eq: 'option_removed' } } })).toMatchObject([
    { id: deal.id },
  ]);

  const fields = [
    { key: 'stage', type: 'select', options: ['a', 'b'] },
    { key: 'note', type: 'text' },
  ];
  for (const [entry, code] of [
    [{ field: 'stage', options: ['c'] }, 'unknown_option'],
    [{ field: 'note', options: ['a'] }, 'wrong_type'],
    [{ field: 'stage', options: ['a'], default: 'b' }, 'invalid_default'],
  ]) {
    const { errors } = await refusal(system.defineSchema(fields, [{ key: 'bad', fields: [entry] }]));
    expect(errors).toContainEqual(expect.objectContaining({ code }));
  }
});

test('a request that an automation made moot is withdrawn, and one that a person met says who did', async () => {
  const mover = await system.addUser('mover', { grants: { 'moot/': 'write' } });
  const request = { type: 'requestMove', assignee: 'user:mover', destinations: ['./done/'] };
  await put('thanks', { trigger: on('request.fulfilled'), steps: [LOG] });
  await put('button', { trigger: { type: 'manual', runnableBy: ['everyone'] }, steps: [moveTo('./done/')] });
  const [own, other, pressed, byHand] = await Promise.all(
    ['a', 'b', 'c', 'd'].map((name) => system.addFile(`moot/${name}.txt`)),
  );
  await runSteps([request, moveTo('./done/')], own);
  for (const file of [other, pressed, byHand]) await runSteps([request], file);
  await system.api.automations.run({ params: { key: 'button' }, body: { files: [other.id] } });
  await mover.automations.run({ params: { key: 'button' }, body: { files: [pressed.id] } });
  await mover.files.move({ params: { id: byHand.id }, body: { path: 'moot/done/d.txt' } });

  expect(await requestsIn('moot/', mover)).toMatchObject([
    { status: 'withdrawn', fulfilledAt: null },
    { status: 'withdrawn', closedBy: { user: null, automation: 'button' } },
    { status: 'fulfilled', closedBy: { user: null, automation: 'button' } },
    { status: 'fulfilled', closedBy: { user: 'mover', automation: null } },
  ]);
  expect((await mover.requests.list({ query: { status: 'fulfilled' } })).items).toHaveLength(2);
  expect(await runsOf({ automation: 'thanks' })).toHaveLength(2);
});

test("a leading slash means the share's root in requests too, unless the bucket has such keys", async () => {
  const file = await system.addFile('slash/a.txt');
  const reader = await system.addUser('reader', { grants: { '/slash/': 'read' } });
  await system.settle();
  const found = [
    await reader.files.lookup({ query: { share: 'files', path: '/slash/a.txt' } }),
    ...(await reader.files.list({ query: { share: 'files', folder: '/slash/' } })).items,
    ...(await system.searchAll({ folder: '/slash/' }, reader)),
  ];
  expect(found.map(({ id }) => id)).toEqual([file.id, file.id, file.id]);
  const { answers } = await reader.search.batch({
    body: { searches: [{ type: 'query', body: { folder: '/slash/' } }] },
  });
  expect(answers[0].result.total).toBe(1);
  await system.api.grants.put({
    body: { share: 'files', path: '/slash/', subject: 'user:reader', access: null },
  });
  expect(await refusal(system.reread(file, reader))).toMatchObject({ status: 404 });
  const deleteRoot = system.api.folders.delete({ body: { share: 'files', path: '/' } });
  expect(await refusal(deleteRoot)).toMatchObject({ code: 'root_folder' });

  const value = { share: 'files', path: '/slash/', category: 'contract' };
  const items = [{ collection: 'folderCategories', key: 'files:/slash/', value }];
  const pushed = await system.api.config.apply({ body: { items, dryRun: true } });
  expect(pushed.warnings).toMatchObject([{ code: 'odd_path' }]);

  expect((await system.addFile('/slash/a.txt')).path).toBe('/slash/a.txt');
});
