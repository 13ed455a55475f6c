import { describe, expect, test } from 'vitest';
import { refusal } from '../../support/driver.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const keysOf = (items) => items.map(({ key }) => key);
const putField = (key, definition, api = system.api) =>
  api.schema.putField({ params: { key }, body: { name: key, ...definition } });
const assign = (path, category, api = system.api) =>
  api.categories.assign({ body: { share: 'files', path, category }, wait: 25 });
const flagsOf = async (file) =>
  (await system.reread(file)).flags.map(({ field, code }) => `${field} ${code}`);
const OPEN = [{ subject: 'everyone', allow: ['show', 'write', 'edit'] }];

describe('the draft', () => {
  test('takes adding, duplicating, reordering and deleting, and changes nothing until it is promoted', async () => {
    const { schema } = system.api;
    await system.defineSchema([{ key: 'a', type: 'string' }]);
    await putField('b', { type: 'number' });
    await schema.duplicateField({ params: { key: 'a' }, body: { key: 'c' } });
    await schema.duplicateCategory({ params: { key: 'all' }, body: { key: 'twin', name: 'Twin' } });
    await schema.reorderDraft({ body: { fields: ['b'], categories: ['twin'] } });
    const draft = await schema.deleteField({ params: { key: 'a' } });
    expect(draft).toMatchObject({
      fields: [{ key: 'b' }, { key: 'c', name: 'a (copy)' }],
      categories: [
        { key: 'twin', fields: [] },
        { key: 'all', fields: [] },
      ],
    });
    expect(keysOf((await schema.get()).fields)).toEqual(['a']);
    expect((await refusal(schema.discardDraft({ ifMatch: draft.version - 1 }))).status).toBe(412);
    expect(keysOf((await schema.discardDraft()).fields)).toEqual(['a']);
  });

  test('loses nothing when two admins edit different fields at once', async () => {
    const other = await system.addUser('other', { admin: true });
    const first = system.hold({ operation: 'PutItem', text: '"draft"' });
    const slow = putField('mine', { type: 'text' });
    await first.reached;
    await putField('theirs', { type: 'url' }, other);
    first.release();
    expect(keysOf((await slow).fields)).toEqual(['a', 'theirs', 'mine']);
  });

  test('can be promoted in part, and a list of options by itself', async () => {
    await putField('customer', { type: 'select', options: ['x'] });
    const { changes } = await system.api.schema.promote({ body: { only: { fields: ['customer'] } } });
    expect(changes).toEqual([{ collection: 'fields', key: 'customer', action: 'created' }]);
    await system.api.schema.replaceOptions({ params: { key: 'customer' }, body: { options: ['y', 'z'] } });
    expect((await system.api.schema.get()).fields).toMatchObject([
      { key: 'a' },
      { key: 'customer', options: ['y', 'z'] },
    ]);
    expect((await system.api.schema.promote()).changes.map(({ key }) => key)).toEqual(['theirs', 'mine']);
  });

  test('is refused whole, with every error at once', async () => {
    const before = await system.api.schema.get();
    const fields = [
      { key: 'a', type: 'number' },
      { key: 'one', name: 'Größe', type: 'string', pattern: '(' },
      { key: 'two', name: 'GRÖßE', type: 'select', options: ['x', { key: 'y', label: 'X' }] },
      { key: 'range', type: 'number', min: 2, max: 1 },
      { key: 'day', type: 'date' },
      { key: 'secret', type: 'boolean', permissions: [] },
    ];
    const categories = [
      {
        key: 'c',
        fields: ['nope', { field: 'day', default: '2026-02-30' }, { field: 'secret', precision: 'year' }],
        columns: ['range'],
      },
      { key: 'd', match: { secret: { _eq: true } }, fields: [{ field: 'day', min: '2027', max: '2026' }] },
    ];
    const { status, errors } = await refusal(system.defineSchema(fields, categories));
    expect([status, ...errors.map(({ field, code }) => `${field} ${code}`)]).toEqual([
      422,
      ...[
        'two duplicate_name',
        'a type_changed',
        'one invalid_pattern',
        'two duplicate_option',
        'range invalid_range',
      ],
      ...[
        'c unknown_field',
        'c invalid_default',
        'c wrong_type',
        'c unknown_field',
        'd invalid_range',
        'd restricted_field',
      ],
    ]);
    expect(await system.api.schema.get()).toEqual(before);
  });

  test('can be an earlier version again', async () => {
    const { items } = await system.api.schema.listVersions();
    expect(items.map(({ version, by }) => [version, by])).toEqual(
      [4, 3, 2, 1].map((version) => [version, 'admin']),
    );
    const first = await system.api.schema.getVersion({ params: { version: 1 } });
    expect(await system.api.schema.restoreVersion({ params: { version: 1 } })).toMatchObject({
      fields: first.fields,
      categories: first.categories,
    });
    expect(keysOf(first.fields)).toEqual(['a']);
  });
});

describe('categories', () => {
  const FIELDS = [
    ...['vendor', 'party', 'kind', 'artist'].map((key) => ({ key, type: 'string', permissions: OPEN })),
    { key: 'due', name: 'Due date', type: 'date', permissions: OPEN },
    { key: 'amount', type: 'number', permissions: OPEN },
    { key: 'paid', type: 'boolean', permissions: OPEN },
    { key: 'approver', type: 'string' },
  ];
  const CATEGORIES = [
    {
      key: 'invoice',
      fields: [
        'vendor',
        { field: 'kind', default: 'bill' },
        { field: 'due', min: '2026-01-01' },
        'amount',
        'approver',
      ],
      columns: ['vendor', '$size'],
    },
    { key: 'contract', fields: ['party', { field: 'due', precision: 'year' }], strict: true },
    { key: 'image', match: { $extension: { _eq: 'png' } }, fields: ['artist'] },
    { key: 'credit', match: { kind: { _eq: 'credit' } }, fields: ['paid'] },
    {
      key: 'needy',
      fields: ['vendor', ...['amount', 'paid', 'approver'].map((field) => ({ field, required: true }))],
    },
  ];
  const fieldsOf = async (params) =>
    Object.keys((await system.api.categories.fileSchema({ params })).properties);

  test('cascade, the nearest winning, and those that match add to it', async () => {
    await system.defineSchema(FIELDS, CATEGORIES);
    await assign('', 'invoice');
    await assign('legal/', 'contract');
    const [invoice, scan] = [
      await system.addFile('a/b/invoice.pdf'),
      await system.addFile('legal/x/scan.PNG'),
    ];
    expect([await fieldsOf(invoice), await fieldsOf(scan)]).toEqual([
      ['vendor', 'kind', 'due', 'amount', 'approver'],
      ['party', 'due', 'artist'],
    ]);
    expect(invoice).toMatchObject({ fields: { kind: 'bill' }, origins: { kind: { source: 'default' } } });
    expect((await system.api.categories.fileSchema({ params: invoice })).columns).toEqual([
      'vendor',
      '$size',
    ]);

    expect(
      (await refusal(system.change(scan, { set: { vendor: 'Acme', due: '2026-03-31' } }))).errors.map(
        ({ code }) => code,
      ),
    ).toEqual(['wrong_precision', 'unknown_field']);
    expect((await refusal(system.change(invoice, { set: { due: '2025-12-31' } }))).errors[0].code).toBe(
      'out_of_range',
    );
    expect((await system.change(invoice, { set: { kind: 'credit', paid: true } })).flags).toEqual([]);
  });

  test('a required field flags the file, and holds up only the person who could fill it', async () => {
    await assign('needy/', 'needy');
    const writer = await system.addUser('writer', { grants: { '': 'write' } });
    const file = await system.addFile('needy/a.pdf');
    expect(await flagsOf(file)).toEqual([
      'amount required_missing',
      'paid required_missing',
      'approver required_missing',
    ]);
    const { errors } = await refusal(system.change(file, { set: { vendor: 'Acme' } }, writer));
    expect(errors.map(({ field, code }) => `${field} ${code}`)).toEqual([
      'amount required_missing',
      'paid required_missing',
    ]);

    await system.writeFromElsewhere(file, { set: { amount: 0 } });
    expect((await system.change(file, { set: { paid: false } }, writer)).flags).toEqual([
      { field: 'approver', code: 'required_missing' },
    ]);
    expect((await refusal(system.change(file, { clear: ['paid'] }, writer))).errors[0].code).toBe(
      'required_missing',
    );
  });

  test('swapping, removing or deleting one keeps and flags the values', async () => {
    const file = await system.addFile('swap/a.pdf', { vendor: 'Acme', due: '2026-03-31' });
    await assign('swap/', 'contract');
    expect(await flagsOf(file)).toEqual(['kind not_in_schema', 'vendor not_in_schema', 'due out_of_range']);
    expect((await system.change(file, { set: { party: 'Us' }, clear: ['kind'] })).fields).toEqual({
      vendor: 'Acme',
      party: 'Us',
      due: '2026-03-31',
    });

    await system.defineSchema(
      FIELDS,
      CATEGORIES.filter(({ key }) => key !== 'contract'),
    );
    expect((await system.lookup('swap/')).flags).toEqual([
      { code: 'category_deleted', category: 'contract' },
    ]);
    expect(await system.api.categories.ofFolder({ query: { share: 'files', path: 'swap/below/' } })).toEqual({
      category: 'contract',
      assignedTo: 'swap/',
      deleted: true,
    });
    await assign('swap/', null);
    expect(await flagsOf(file)).toEqual(['party not_in_schema']);
  });

  test("assigning one adopts the attributes that fit, with the assigner's rights, and a strict one flags the rest", async () => {
    await system.defineSchema(FIELDS, CATEGORIES);
    const file = await system.addFile('adopt/deep/a.pdf');
    const set = {
      VENDOR: 'Acme',
      'due date': '2026-05-01',
      amount: 'lots',
      kind: 'offer',
      approver: 'me',
      comment: 'hello',
    };
    await system.api.files.updateAttributes({ params: file, body: { set } });
    const job = await assign(
      'adopt/',
      'invoice',
      await system.addUser('folderAdmin', { grants: { 'adopt/': 'admin' } }),
    );
    expect(job).toMatchObject({ status: 'succeeded', result: { adopted: 2, left: 3 } });
    expect(job.errors.map(({ field, code }) => `${field} ${code}`)).toEqual([
      'amount wrong_type',
      'kind not_empty',
      'approver forbidden',
    ]);

    const adopted = await system.reread(file);
    expect([adopted.fields, Object.keys(adopted.attributes)]).toEqual([
      { vendor: 'Acme', kind: 'bill', due: '2026-05-01' },
      ['amount', 'kind', 'approver', 'comment'],
    ]);
    expect(await flagsOf(file)).toEqual(
      ['amount', 'kind', 'approver'].map((name) => `$attributes.${name} not_in_schema`),
    );
    await assign('adopt/', 'contract');
    expect(await flagsOf(file)).toContain('$attributes.comment not_in_schema');
    await Promise.all(['', 'adopt/'].map((path) => assign(path, null)));
  });
});

describe('a change of schema loses nothing', () => {
  const define = (field) => system.defineSchema([field, { key: 'other', type: 'string' }].flat());

  test('renaming, reordering and removing options writes no file and fires no file event', async () => {
    await define({ key: 'state', type: 'select', options: ['new', 'paid'] });
    const file = await system.addFile('options.pdf', { state: 'paid' });
    await system.settle();
    const writes = system.fail({ operation: 'PutItem', text: '"version":{"N"' });
    await define({ key: 'state', type: 'select', options: [{ key: 'paid', label: 'Settled' }, 'new'] });
    expect(await system.reread(file)).toEqual(file);
    await define({ key: 'state', type: 'select', options: ['new'] });
    expect(await system.reread(file)).toEqual({
      ...file,
      flags: [{ field: 'state', code: 'option_removed' }],
    });
    expect(writes.seen).toBe(0);
    writes.end();
    expect((await system.change(file, { set: { other: 'editable', state: 'paid' } })).fields).toEqual({
      state: 'paid',
      other: 'editable',
    });
  });

  test('a field changes among free text, a list and a select, and between single and multiple', async () => {
    await define({ key: 'colour', type: 'string' });
    const file = await system.addFile('colour.pdf', { colour: 'red' });
    const after = async (definition) => {
      await define({ key: 'colour', ...definition });
      return [(await system.reread(file)).fields.colour, ...(await flagsOf(file))];
    };
    expect(await after({ type: 'string', allowed: ['blue'] })).toEqual(['red', 'colour option_removed']);
    expect(await after({ type: 'select', options: ['red', 'blue'], multiple: true })).toEqual([['red']]);
    await system.change(file, { append: { colour: ['blue'] } });
    expect(await after({ type: 'string' })).toEqual([['red', 'blue'], 'colour out_of_range']);
    expect((await system.change(file, { set: { colour: 'green' } })).flags).toEqual([]);
  });

  test('a deleted field is gone, comes back with its values and permissions, and goes for good when purged', async () => {
    const reader = await system.addUser('reader', { grants: { '': 'read' } });
    await define({ key: 'pay', type: 'number', permissions: [] });
    const file = await system.addFile('pay.pdf', { pay: 7 });
    await define([]);
    expect((await system.reread(file)).fields).toEqual({});
    expect((await refusal(system.searchAll({ filter: { pay: { _eq: 7 } } }))).errors[0].code).toBe(
      'unknown_field',
    );
    expect(JSON.stringify(await system.historyOf(file, reader))).not.toContain('"pay"');
    expect((await refusal(define({ key: 'pay', type: 'date' }))).errors[0].code).toBe('type_changed');

    await define({ key: 'pay', type: 'number' });
    await putField('later', { type: 'text' });
    await system.api.schema.promote();
    expect([(await system.reread(file)).fields, (await system.reread(file, reader)).fields]).toEqual([
      { pay: 7 },
      {},
    ]);

    const purge = () => system.api.values.purge({ params: { key: 'pay' }, wait: 25 });
    expect((await refusal(purge())).status).toBe(409);
    await define([]);
    expect((await system.api.schema.restoreField({ params: { key: 'pay' } })).fields.at(-1)).toMatchObject({
      key: 'pay',
      permissions: [],
    });
    expect(await purge()).toMatchObject({ status: 'succeeded', result: { purged: 1 } });
    await define({ key: 'pay', type: 'date' });
    expect((await system.reread(file)).fields).toEqual({});
    expect(JSON.stringify(await system.historyOf(file))).not.toContain('"pay"');
  });
});

describe('before a change of schema', () => {
  const STAGE = { key: 'stage', type: 'select', options: ['draft', 'final', 'void'] };
  const FIELDS = [STAGE, { key: 'typed', type: 'string' }, { key: 'price', type: 'number' }];

  test('a dry run counts the files that each change would flag, and names what uses the things removed', async () => {
    await system.defineSchema(FIELDS, [
      { key: 'docs', match: { $path: { _starts_with: 'dry/' } }, fields: ['stage', 'typed', 'price'] },
    ]);
    const values = [
      ['draft', '1.234,50'],
      ['draft', '12'],
      ['final', '1.234'],
      ['final', 'dear'],
      ['void', '12'],
    ];
    for (const [index, [stage, typed]] of values.entries())
      await system.addFile(`dry/${index}`, { stage, typed });
    const trigger = { type: 'event', events: ['file.uploaded'] };
    await system.api.automations.put({
      params: { key: 'begin' },
      body: {
        name: 'Begin',
        enabled: false,
        trigger,
        steps: [{ type: 'setFields', set: { stage: 'draft' } }],
      },
    });
    await system.api.views.put({
      params: { key: 'typed' },
      body: { name: 'Typed', shared: true, columns: ['typed'] },
    });
    await system.settle();

    await putField('stage', { ...STAGE, options: ['final', 'void'] });
    await system.api.schema.deleteField({ params: { key: 'typed' } });
    await system.api.schema.putCategory({
      params: { key: 'priced' },
      body: {
        name: 'Needy',
        match: { stage: { _eq: 'void' } },
        fields: [{ field: 'price', required: true }],
      },
    });
    const { version } = await system.api.schema.get();
    const { changes, flagged } = await system.api.schema.promote({ body: { dryRun: true } });
    expect(flagged).toBe(3);
    expect(
      changes.map(({ key, action, flagged, usedBy }) => [
        key,
        action,
        flagged,
        usedBy.map((use) => `${use.collection} ${use.key}`),
      ]),
    ).toEqual([
      ['stage', 'updated', 2, ['automations begin']],
      ['typed', 'deleted', 0, ['categories docs', 'views typed']],
      ['docs', 'updated', 0, []],
      ['priced', 'created', 1, []],
    ]);
    expect((await system.api.schema.get()).version).toBe(version);
    await system.api.schema.discardDraft();
  });

  test('a conversion previews each value, fills the new field, lists the rest, and can be undone', async () => {
    const convert = (more) =>
      system.api.values.convert({ params: { key: 'typed' }, body: { to: 'price', ...more }, wait: 25 });
    const prices = async () =>
      (await system.api.files.list({ query: { share: 'files', folder: 'dry/' } })).items.map(
        ({ fields }) => fields.price,
      );
    const preview = await convert({ dryRun: true });
    expect(preview.result.preview.toSorted((left, right) => left.files - right.files)).toEqual([
      { from: '1.234,50', to: 1234.5, files: 1 },
      { from: '12', to: 12, files: 2 },
    ]);
    expect(preview.errors.map(({ path, code }) => `${path} ${code}`).sort()).toEqual([
      'dry/2 ambiguous',
      'dry/3 wrong_type',
    ]);
    expect(await prices()).toEqual(Array(5).fill(undefined));

    await system.change(await system.lookup('dry/4'), { set: { price: 99 } });
    const job = await convert({ locale: 'de-DE' });
    expect([job.result, await prices()]).toEqual([
      { matched: 5, converted: 3, skipped: 1, failed: 1, warnings: [] },
      [1234.5, 12, 1234, undefined, 99],
    ]);
    await system.api.jobs.undo({ params: job, wait: 25 });
    expect(await prices()).toEqual([...Array(4).fill(undefined), 99]);
  });
});
