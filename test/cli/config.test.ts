import { cpSync, existsSync, globSync, readFileSync, rmSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { useTerminal } from '../support/cli.ts';
import { dataUrl, pixel } from '../support/images.ts';
import { INVOICE_FIELDS } from '../support/slice.ts';
import { System, useSystem } from '../support/system.ts';

const [source, target] = [useSystem(), useSystem()];
const terminal = useTerminal();
const read = (name) => readFileSync(terminal.path(`fieldstone/${name}`), 'utf8');
const automate = (system, key, trigger, steps) =>
  system.api.automations.put({ params: { key }, body: { name: key, trigger, steps } });
const namesOf = ({ changes }) =>
  changes.map(({ action, collection, key }) => `${action} ${collection} ${key}`);

const FIELDS = [...INVOICE_FIELDS, { key: 'signed', type: 'signature' }, { key: 'related', type: 'file' }];
const categoriesFor = (fields) => [{ key: 'invoice', fields: fields.map(({ key }) => key) }];

beforeAll(async () => {
  const { api } = source;
  await source.defineSchema(FIELDS, categoriesFor(FIELDS));
  await api.categories.assign({ body: { share: 'files', path: 'invoices/', category: 'invoice' } });
  await source.addUser('ann', { groups: ['finance'], grants: { 'ann/': 'admin' } });
  await api.grants.put({
    body: { share: 'files', path: 'invoices/', subject: 'group:finance', access: 'write' },
  });
  await api.system.updateSettings({ body: { timeZone: 'Europe/Berlin' } });
  await api.views.put({
    params: { key: 'open' },
    body: { name: 'Open', shared: true, filter: { paid: { _neq: true } } },
  });
  await api.views.put({ params: { key: 'mine' }, body: { name: 'Mine' } });
  await api.extraction.putTemplate({ params: { key: 'acme' }, body: { name: 'Acme', keywords: ['Acme'] } });
  await api.secrets.put({ params: { key: 'erp' }, body: { value: 'hunter2' } });
  await automate(source, 'z-double', { type: 'call' }, [
    { key: 'calc', type: 'script', code: '// Twice.\nreturn inputs.n * 2;' },
  ]);
  await automate(source, 'a-caller', { type: 'webhook' }, [
    { type: 'call', automation: 'z-double', inputs: { n: 21 } },
  ]);
});

describe('configuration as code', () => {
  test('pull writes stable files, scripts apart, without secrets or webhook URLs', async () => {
    const pull = async () => {
      await terminal.json(source, 'pull');
      return Object.fromEntries(
        globSync('**/*.*', { cwd: terminal.path('fieldstone') })
          .sort()
          .map((name) => [name, read(name)]),
      );
    };
    const files = await pull();
    expect(Object.keys(files)).toEqual([
      ...[
        'automations/a-caller.json',
        'automations/z-double.calc.js',
        'automations/z-double.json',
        'folders.json',
        'grants.json',
      ],
      ...['groups.json', 'schema.json', 'settings.json', 'templates/acme.json', 'views/open.json'],
    ]);
    expect(files['automations/z-double.calc.js']).toBe('// Twice.\nreturn inputs.n * 2;\n');
    expect(JSON.stringify(files)).not.toMatch(/hunter2|hooks\//);
    expect(await pull()).toEqual(files);
  });

  test('pushed into an empty deployment, one automation still calls the other, and a second push changes nothing', async () => {
    const pushed = await terminal.json(target, 'push');
    expect([pushed.changes.length, pushed.notices]).toEqual([9, [expect.stringContaining('user:ann')]]);
    const { webhookUrl } = await target.api.automations.get({ params: { key: 'a-caller' } });
    expect(await (await fetch(webhookUrl, { method: 'POST' })).json()).toBe(42);

    const { version } = await target.api.config.get();
    expect((await terminal.json(target, 'push')).changes).toEqual([]);
    expect((await target.api.config.get()).version).toBe(version);
    expect((await target.api.schema.promote()).changes).toEqual([]);
  });

  test('one bad item refuses all, and every fault is named', async () => {
    cpSync(terminal.path('fieldstone'), terminal.path('broken'), { recursive: true });
    terminal.write('broken/groups.json', '[{"key": "new", "name": "New"}, {"key": "nameless"}]');
    terminal.write('broken/automations/z-double.calc.js', 'return (;');
    const before = await target.api.config.get();
    const { code, err } = await terminal.run(target, ['push', 'broken']);
    expect([
      code,
      err
        .trim()
        .split('\n')
        .map((line) => line.split(':')[0]),
    ]).toEqual([1, ['Target', 'groups nameless', 'automations z-double']]);
    expect(await target.api.config.get()).toEqual(before);
  });

  test('diff shows what push does, which deletes only with --prune and not after a change on the server', async () => {
    rmSync(terminal.path('fieldstone/views/open.json'));
    // As Notepad saves it.
    terminal.write(
      'fieldstone/settings.json',
      `\ufeff${read('settings.json').replace('Berlin', 'Paris').replaceAll('\n', '\r\n')}`,
    );
    expect((await terminal.run(target, ['diff'])).out).toContain(
      '~ settings\n    timeZone: "Europe/Berlin" → "Europe/Paris"',
    );

    await target.api.groups.put({ params: { key: 'finance' }, body: { name: 'Renamed' } });
    expect(await terminal.run(target, ['push'])).toMatchObject({
      code: 1,
      err: expect.stringContaining('changed since the last pull: groups finance'),
    });
    expect(namesOf(await terminal.json(target, 'push', '--force'))).toEqual([
      'updated settings settings',
      'updated groups finance',
    ]);
    expect(namesOf(await terminal.json(target, 'push', '--prune'))).toEqual(['deleted views open']);
  });

  test('diff shows the place where a long script changes', async () => {
    cpSync(terminal.path('fieldstone'), terminal.path('long'), { recursive: true });
    const scriptWith = (factor) => `${'// Twice.\n'.repeat(30)}return inputs.n * ${factor};`;
    terminal.write('long/automations/z-double.calc.js', scriptWith(2));
    await terminal.json(target, 'push', 'long');
    terminal.write('long/automations/z-double.calc.js', scriptWith(3));
    expect((await terminal.run(target, ['diff', 'long'])).out).toMatch(/n \* 2;" → ….*n \* 3;"/);
  });

  test('hooks narrow and reshape, with the client, and what they leave out is never pruned', async () => {
    terminal.write(
      'fieldstone.config.ts',
      `import { defineConfig } from 'fieldstone/config';
       const rename = (suffix: string) => async (items) => items.map((item) => ({ ...item, name: item.name + suffix }));
       export default defineConfig({ folder: 'hooked', hooks: {
         automations: { onQuery: async (query) => ({ ...query, exclude: ['a-*'] }) },
         groups: { onDump: rename(' dumped'), onSave: rename(' saved'),
                   onLoad: async (items, client) => rename(' by ' + (await client.users.me()).key)(items) },
         schema: { onSave: async (schema) => ({ wrapped: schema }), onLoad: async ({ wrapped }) => wrapped },
       } });`,
    );
    await terminal.json(target, 'pull');
    expect(existsSync(terminal.path('hooked/automations/a-caller.json'))).toBe(false);
    expect(readFileSync(terminal.path('hooked/schema.json'), 'utf8')).toContain('"wrapped"');
    expect((await terminal.json(target, 'push', '--prune')).changes).toMatchObject([
      { key: 'finance', after: { name: 'finance dumped saved by admin' } },
    ]);
    expect((await target.api.automations.list()).items).toHaveLength(2);
  });
});

describe('backup and restore', () => {
  const restored = useSystem();
  const PATHS = ['invoices/a.pdf', 'invoices/b.pdf', 'loose.txt'];

  /** All that can be read, but for what tells one deployment, and one copy of an object, from another. */
  async function everything(system) {
    await system.hurry();
    const files = await system.searchAll({ filter: { $kind: { _nnull: true } } });
    const answers = {
      files,
      read: await Promise.all(files.map(({ path }) => system.lookup(path))),
      history: await Promise.all(files.map((file) => system.historyOf(file))),
      search: await system.api.search.query({ body: { filter: { amount: { _gt: 1 } }, facets: ['vendor'] } }),
      config: (await system.api.config.get({ query: { all: true } })).items,
    };
    return JSON.parse(
      JSON.stringify(answers, (key, value) => (key === 'modifiedAt' ? undefined : value)).replaceAll(
        system.connection.url,
        '',
      ),
    );
  }

  test('an empty deployment over the same objects gets the same files, history and search answers', async () => {
    const withOld = [...FIELDS, { key: 'old', type: 'text' }];
    await source.defineSchema(withOld, categoriesFor(withOld));
    const first = await source.addFile(PATHS[0], {
      vendor: 'Acme',
      amount: 5,
      signed: dataUrl(pixel()),
      old: 'x'.repeat(50_000),
    });
    await source.change(first, { set: { amount: 281.05 }, append: { tags: ['late'] } });
    await source.api.links.share({ params: first, body: { subject: 'user:ann' } });
    const bea = await source.addUser('bea');
    await bea.views.put({ params: { key: 'beas' }, body: { name: 'Of Bea', shared: true } });
    await source.addFile(PATHS[1], { related: first.id });
    const { id } = await source.addFile(PATHS[2]);
    await source.api.files.updateAttributes({
      params: { id },
      body: { set: { pasted: 'Größe\u2028two\u2029' } },
    });
    await source.change(await source.lookup('invoices/'), { set: { vendor: 'Folder' } });
    await source.defineSchema(FIELDS, categoriesFor(FIELDS));
    await terminal.json(source, 'backup', 'all.jsonl.gz');

    for (const path of PATHS) await restored.putObject(path);
    await restored.settle();
    expect(await terminal.json(restored, 'restore', 'all.jsonl.gz')).toEqual({
      files: 4,
      problems: [],
      notices: [],
    });
    const expected = await everything(source);
    expect(await everything(restored)).toEqual(expected);
    const image = await fetch((await restored.reread(first)).fields.signed.url);
    expect(Buffer.from(await image.arrayBuffer())).toEqual(pixel());

    await terminal.json(restored, 'restore', 'all.jsonl.gz');
    expect(await everything(restored)).toEqual(expected);
    await restored.defineSchema(withOld, categoriesFor(withOld));
    expect((await restored.change(first, { set: { paid: true } })).fields.old).toHaveLength(50_000);
  });

  test('a folder that is made anew while the restore replaces it does not stay as a second one', async () => {
    const racing = await new System().start();
    try {
      for (const path of PATHS) await racing.putObject(path);
      await racing.settle();
      const { id } = await racing.lookup('invoices/');
      const burying = racing.hold(
        { operation: 'PutItem', text: `"Item":{"id":{"S":"${id}"}` },
        { after: true },
      );
      const restoring = terminal.json(racing, 'restore', 'all.jsonl.gz');
      await burying.reached;
      expect((await racing.lookup('invoices/')).id).not.toBe(id);
      burying.release();
      await restoring;
      await racing.settle();
      const folders = await racing.searchAll({
        filter: { $kind: { _eq: 'folder' }, $path: { _eq: 'invoices/' } },
      });
      expect(folders.map(({ fields }) => fields)).toEqual([{ vendor: 'Folder' }]);
    } finally {
      await racing.stop();
    }
  });

  test('that a file is shared is restored, and is neither pulled nor pruned', async () => {
    expect((await restored.api.grants.list()).items).toContainEqual(
      expect.objectContaining({ path: PATHS[0], subject: 'user:ann' }),
    );
    await terminal.json(source, 'pull', 'with-shared');
    expect(readFileSync(terminal.path('with-shared/grants.json'), 'utf8')).not.toContain(PATHS[0]);
    const { changes } = await terminal.json(source, 'diff', 'with-shared', '--prune');
    expect(changes.filter(({ collection }) => collection === 'grants')).toEqual([]);
  });

  test('a backup that a shell has unpacked into UTF-16 with CRLF is read too', async () => {
    const whole = gunzipSync(readFileSync(terminal.path('all.jsonl.gz'))).toString();
    terminal.write('wide.jsonl', Buffer.from(`\ufeff${whole.replaceAll('\n', '\r\n')}`, 'utf16le'));
    expect(await terminal.json(restored, 'restore', 'wide.jsonl', '--force')).toMatchObject({
      files: 4,
      problems: [],
    });
  });

  test.each([
    [/Line \d+: size: /, (text) => text.replace(/"size":\d+/, '"size":"large"')],
    [/Line \d+: type: /, (text) => text.replace('"type":"history"', '"type":"histroy"')],
    [/Line 2: It is not a JSON object/, (text) => text.replace('\n', '\nnull\n')],
    [/has 3 files, and its last line says 4/, (text) => text.replace(/^\{"type":"file".*\n/m, '')],
    [/not valid for encoding utf-8/, (text) => Buffer.from(text, 'latin1')],
  ])('a damaged backup is refused untouched, even with --force: %s', async (cause, damage) => {
    terminal.write(
      'damaged.jsonl',
      damage(gunzipSync(readFileSync(terminal.path('all.jsonl.gz'))).toString()),
    );
    const { version } = await target.api.config.get();
    expect(await terminal.run(target, ['restore', 'damaged.jsonl', '--force'])).toMatchObject({
      code: 1,
      err: expect.stringMatching(cause),
    });
    expect((await target.api.config.get()).version).toBe(version);
  });

  test('a backup that is cut short, and a deployment that is not empty, are refused untouched', async () => {
    const whole = gunzipSync(readFileSync(terminal.path('all.jsonl.gz'))).toString();
    terminal.write('cut.jsonl', whole.slice(0, whole.lastIndexOf('{"type":"end"')));
    const before = await target.api.config.get();
    expect(await terminal.run(target, ['restore', 'cut.jsonl'])).toMatchObject({
      code: 1,
      err: expect.stringContaining('end is missing'),
    });
    expect(await terminal.run(target, ['restore', 'all.jsonl.gz'])).toMatchObject({
      code: 1,
      err: expect.stringContaining('not empty'),
    });
    expect(await target.api.config.get()).toEqual(before);
  });
});
