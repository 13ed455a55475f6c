import { hash } from 'node:crypto';
import { cpSync, existsSync, globSync, readFileSync, rmSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { useTerminal } from '../support/cli.ts';
import { useSystem } from '../support/system.ts';

const system = useSystem();
const terminal = useTerminal();
const run = (...args) => terminal.run(system, args);
const json = (...args) => terminal.json(system, ...args);
const path = (name) => terminal.path(`fieldstone/${name}`);
const read = (name) => readFileSync(path(name), 'utf8');
const parsed = (name) => JSON.parse(read(name));
const write = (name, content) => terminal.write(`fieldstone/${name}`, content);
const edit = (name, change) => write(name, JSON.stringify(change(parsed(name))));
const snapshot = () =>
  [...globSync('**/*.*', { cwd: path('') }).sort(), '.pulled.json'].map((name) => [name, read(name)]);

const view = (key, name) => system.api.views.put({ params: { key }, body: { name, shared: true } });
const script = (key, code) =>
  system.api.automations.put({
    params: { key },
    body: { name: key, trigger: { type: 'call' }, steps: [{ key: 'calc', type: 'script', code }] },
  });
const text = (key) => ({ key, name: key, type: 'text' });

beforeAll(async () => {
  await system.defineSchema([text('vendor')], []);
  for (const key of ['ours', 'theirs', 'dropped', 'gone', 'both']) await view(key, key);
  await script('sum', '// Typed on Windows.\r\nreturn 1;');
  await json('pull');
});

test('a pull after a refused push keeps all local work and takes the rest, and then the push goes through', async () => {
  edit('views/ours.json', (item) => ({ ...item, name: 'Edited here' }));
  write('views/draft.json', '{ "name": "New here", "shared": true }');
  rmSync(path('views/dropped.json'));
  write('groups.json', '[{ "key": "here", "name": "Here" }]');
  write('grants.json', '[{ "share": "files", "path": "", "subject": "user:nobody", "access": "read" }]');
  edit('schema.json', (schema) => ({ ...schema, fields: [...schema.fields, text('here')] }));
  edit('settings.json', (settings) => ({ ...settings, locale: 'de-DE' }));
  const untouched = ['views/ours.json', 'views/draft.json', 'grants.json'];
  const before = untouched.map(read);

  await view('theirs', 'Edited there');
  await system.api.views.delete({ params: { key: 'gone' } });
  await script('sum', 'return 2;');
  await system.api.groups.put({ params: { key: 'there' }, body: { name: 'There' } });
  await system.defineSchema([text('vendor'), text('there')], []);
  await system.api.system.updateSettings({ body: { timeZone: 'Asia/Tokyo' } });
  expect(await run('push')).toMatchObject({ code: 1, err: expect.stringContaining('keeps your edits') });

  const { code, out } = await run('pull');
  expect([code, out]).toEqual([0, expect.stringMatching(/~ views theirs\n.*Kept.*- views dropped\n/s)]);
  expect(untouched.map(read)).toEqual(before);
  expect(['dropped', 'gone'].filter((key) => existsSync(path(`views/${key}.json`)))).toEqual([]);
  expect(parsed('views/theirs.json').name).toBe('Edited there');
  expect(read('automations/sum.calc.js')).toBe('return 2;\n');
  expect(parsed('groups.json').map(({ key }) => key)).toEqual(['there', 'here']);
  expect(parsed('schema.json').fields.map(({ key }) => key)).toEqual(['vendor', 'here', 'there']);
  expect(parsed('settings.json')).toMatchObject({ locale: 'de-DE', timeZone: 'Asia/Tokyo' });

  expect((await run('push')).out).toContain(`Applied 5 changes to ${system.connection.url}.`);
});

test('what a push left out is still kept, and what it applied follows the server again', async () => {
  await view('draft', 'Renamed there');
  expect(await json('pull')).toEqual({ folder: 'fieldstone', items: expect.any(Number) });
  expect(parsed('views/draft.json').name).toBe('Renamed there');
  expect(read('grants.json')).toContain('user:nobody');
  expect(existsSync(path('views/dropped.json'))).toBe(false);
});

test('conflicts are named and change no file, until a side is preferred', async () => {
  write('automations/sum.calc.js', 'return 3;\n');
  await script('sum', 'return 4;');
  edit('views/both.json', (item) => ({ ...item, name: 'Mine' }));
  await system.api.views.delete({ params: { key: 'both' } });
  await view('theirs', 'Again');
  write('views/later.json', '{ "name": "Later", "shared": true }');
  const before = snapshot();
  const { code, err } = await run('pull');
  expect([code, err.match(/^ {2}.*/gm)]).toEqual([
    1,
    [
      '  views both: updated here, deleted on the server',
      '  automations sum: updated here, updated on the server',
    ],
  ]);
  expect(snapshot()).toEqual(before);

  cpSync(path(''), terminal.path('other'), { recursive: true });
  await json('pull', 'other', '--prefer', 'local');
  const other = (name) => readFileSync(terminal.path(`other/${name}`), 'utf8');
  expect(['automations/sum.calc.js', 'views/both.json', 'views/theirs.json'].map(other)).toEqual(
    ['return 3;', 'Mine', 'Again'].map((part) => expect.stringContaining(part)),
  );
  await json('pull', '--prefer', 'server');
  expect(read('automations/sum.calc.js')).toBe('return 4;\n');
  expect(['both', 'later'].map((key) => existsSync(path(`views/${key}.json`)))).toEqual([false, true]);
});

test('a copy keeps the script that it shared, and a stray script is not overwritten', async () => {
  write('automations/copy.json', JSON.stringify({ ...parsed('automations/sum.json'), key: 'copy' }));
  write('automations/new.calc.js', '// Not finished.');
  await script('sum', 'return 5;');
  await script('new', 'return 6;');
  expect(await run('pull')).toMatchObject({ code: 1, err: expect.stringContaining('new.calc.js would be') });
  rmSync(path('automations/new.calc.js'));
  await json('pull');
  const codeOf = (key) => read(`automations/${parsed(`automations/${key}.json`).steps[0].codeFile}`);
  expect(['copy', 'sum', 'new'].map(codeOf)).toEqual(['return 4;\n', 'return 5;\n', 'return 6;\n']);
});

test('a half-written file stops a pull, and only --force discards work', async () => {
  write('views/ours.json', '{ "name": ');
  expect(await run('pull')).toMatchObject({ code: 1, err: expect.stringContaining('ours.json is not JSON') });
  await json('pull', '--force');
  expect((await json('diff', '--prune')).changes).toEqual([]);
});

test('a baseline of release 0.1.0, which has only the hashes of the server, is merged against', async () => {
  const { url } = system.connection;
  write('.pulled.json', JSON.stringify({ [url]: parsed('.pulled.json')[url] }));
  edit('views/ours.json', (item) => ({ ...item, name: 'Edited again' }));
  await script('sum', 'return 7;');
  await system.api.automations.delete({ params: { key: 'new' } });
  await json('pull');
  expect(parsed('views/ours.json').name).toBe('Edited again');
  expect(globSync('*.js', { cwd: path('automations') })).toEqual(['sum.calc.js']);
  expect(read('automations/sum.calc.js')).toBe('return 7;\n');
});

test('settings that release 0.1.0 did not have are no change on the server', async () => {
  const { url } = system.connection;
  const { timeZone, locale, allowedHosts } = parsed('settings.json');
  const pulled = hash('sha256', JSON.stringify({ timeZone, locale, allowedHosts })).slice(0, 16);
  write(
    '.pulled.json',
    JSON.stringify({ [url]: { ...parsed('.pulled.json')[url], 'settings settings': pulled } }),
  );
  write('settings.json', JSON.stringify({ timeZone, locale: 'fr-FR', allowedHosts }));
  expect((await json('push')).changes).toContainEqual(
    expect.objectContaining({ key: 'settings', after: expect.objectContaining({ locale: 'fr-FR' }) }),
  );
});

test('what hooks reshape is no local edit', async () => {
  terminal.write(
    'fieldstone.config.mjs',
    `export default { folder: 'hooked', hooks: { views: {
       onSave: (items) => items.map((item) => ({ ...item, name: item.name + '!' })) } } };`,
  );
  await json('pull');
  await view('theirs', 'Hooked');
  expect((await run('pull')).out).toBe('~ views theirs\nPulled 1 change into hooked.\n');
});
