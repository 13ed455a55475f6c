import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openApiDocument } from '../../shared/contract/openapi.ts';
import { useTerminal } from '../support/cli.ts';
import { System, temporaryFolder } from '../support/system.ts';
import { contractBreaks } from './contract-breaks.ts';
import { releases } from './releases.ts';

const asJson = (value) => JSON.parse(JSON.stringify(value));

const terminal = useTerminal();

/** Starts a system on the files of a release that lie under `data/`. */
async function open(files) {
  const system = Object.assign(new System(), { folder: temporaryFolder() });
  for (const [name, bytes] of Object.entries(files).filter(([name]) => name.startsWith('data/'))) {
    const path = join(system.folder, name.slice('data/'.length));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, bytes);
  }
  await system.start();
  onTestFinished(() => system.stop());
  return system;
}

describe.each(releases)('release $name', ({ files, openApi, answers }) => {
  test('no route, property or value of its API is removed or narrowed', () => {
    expect(contractBreaks(openApi, asJson(openApiDocument('')))).toEqual([]);
  });

  test('its data opens whole, and goes on working', async () => {
    const system = await open(files);
    for (const [path, body] of Object.entries(answers.bodies)) {
      const expected = JSON.parse(JSON.stringify(body).replaceAll(answers.url, system.connection.url));
      expect((await system.http('GET', path)).body, path).toMatchObject(expected);
    }
    expect((await system.http('GET', '/v1/me', { token: answers.tokens.bea })).body.key).toBe('bea');
    const pathsOf = async (search) => (await system.searchAll(search)).map(({ path }) => path);
    expect(await pathsOf({ filter: { 'a-number': { _eq: 1234.5678 } } })).toEqual(['typed.txt']);
    expect(await pathsOf({ text: 'content:lanternfish' })).toEqual(['invoices/first.pdf']);

    const invoice = await system.lookup('invoices/first.pdf');
    await system.change(invoice, { set: { status: 'new', total: { amount: 5000, currency: 'EUR' } } });
    await system.settle();
    expect((await system.reread(invoice)).fields.status).toBe('review');
  });

  test('its public link still downloads', async () => {
    // A link lasts a year at most.
    vi.setSystemTime(answers.link.createdAt);
    onTestFinished(() => vi.useRealTimers());
    const system = await open(files);
    const download = await fetch(answers.link.url.replace(answers.url, system.connection.url));
    expect(await download.text()).toBe('typed');
  });

  test('its waiting run goes on', async () => {
    const system = await open(files);
    await system.tick(10 * 60_000);
    await system.hurry();
    await expect
      .poll(async () => (await system.http('GET', `/v1/runs/${answers.waiting.run}`)).body.status)
      .toBe('succeeded');
    expect((await system.reread({ id: answers.waiting.file })).fields['a-string']).toBe('woken');
  });

  test('its backup restores values and history', async () => {
    const system = await open({});
    await system.putObject('typed.txt', 'typed');
    await system.settle();
    terminal.write('backup.gz', files['backup.gz']);
    await terminal.run(system, ['restore', 'backup.gz']);
    await system.settle();

    const { id, fields } = await system.lookup('typed.txt');
    const recorded = (path) =>
      JSON.parse(JSON.stringify(answers.bodies[path]).replaceAll(answers.url, system.connection.url));
    expect(fields).toEqual(recorded(`/v1/files/${id}`).fields);
    const history = `/v1/files/${id}/history`;
    expect((await system.http('GET', history)).body).toMatchObject(recorded(history));
  });
});

const uploadBody = ({ paths, components }) => {
  const { schema } = paths['/v1/uploads'].post.requestBody.content['application/json'];
  return schema.$ref ? components.schemas[schema.$ref.split('/').at(-1)] : schema;
};

test.each([
  ['GET /v1/me is gone', ({ paths }) => delete paths['/v1/me']],
  ['response.200.fields is gone', ({ components }) => delete components.schemas.File.properties.fields],
  ['may lack id', ({ components }) => components.schemas.File.required.splice(0)],
  [
    'status lost the value queued',
    ({ components }) => components.schemas.Run.properties.status.enum.splice(0),
  ],
  ['request.body requires colour', (document) => uploadBody(document).required.push('colour')],
  [
    'path has a lower maxLength',
    (document) => Object.assign(uploadBody(document).properties.path, { maxLength: 5 }),
  ],
])('the comparison notices: %s', (text, narrow) => {
  const narrowed = asJson(releases[0].openApi);
  narrow(narrowed);
  expect(contractBreaks(releases[0].openApi, narrowed).join('\n')).toContain(text);
});
