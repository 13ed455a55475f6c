import * as fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { conformingFetch } from '../support/conformance.ts';
import { refusal } from '../support/driver.ts';
import { dataUrl, pixel } from '../support/images.ts';
import { useSystem } from '../support/system.ts';

const system = useSystem();

const line = fc
  .string({ unit: 'grapheme', minLength: 1, maxLength: 12 })
  .filter((text) => !/[\p{Cc}\u2028\u2029]/u.test(text));
const decimal = fc
  .tuple(
    fc.integer({ min: -999_999_999_999_999, max: 999_999_999_999_999 }),
    fc.integer({ min: -18, max: 0 }),
  )
  .map(([digits, exponent]) => Number(`${digits}e${exponent}`));
const instant = fc
  .date({ min: new Date('1000-01-01'), max: new Date('9000-01-01'), noInvalidDate: true })
  .map((date) => date.toISOString());
const degrees = (most) => fc.integer({ min: -most * 1e6, max: most * 1e6 }).map((micro) => micro / 1e6);
const plain = (model) => fc.record(model, { noNullPrototype: true });
const part = (key, type) => ({ key, name: key, type });
const targets = [];

const TYPES = {
  string: [{ type: 'string' }, line],
  text: [{ type: 'text' }, fc.string({ unit: 'binary', minLength: 1 })],
  url: [{ type: 'url' }, fc.webUrl({ withQueryParameters: true, withFragments: true })],
  number: [{ type: 'number' }, decimal],
  money: [{ type: 'money' }, plain({ amount: decimal, currency: fc.constantFrom('EUR', 'JPY') })],
  boolean: [{ type: 'boolean' }, fc.boolean()],
  year: [{ type: 'date', precision: 'year' }, instant.map((text) => text.slice(0, 4))],
  month: [{ type: 'date', precision: 'month' }, instant.map((text) => text.slice(0, 7))],
  day: [{ type: 'date' }, instant.map((text) => text.slice(0, 10))],
  hour: [{ type: 'date', precision: 'hour' }, instant.map((text) => `${text.slice(0, 13)}:00:00Z`)],
  minute: [{ type: 'date', precision: 'minute' }, instant.map((text) => `${text.slice(0, 16)}:00Z`)],
  select: [{ type: 'select', options: ['a', { key: "it's", label: 'B' }] }, fc.constantFrom('a', "it's")],
  location: [{ type: 'location' }, plain({ lat: degrees(90), lng: degrees(180) })],
  delegate: [{ type: 'delegate' }, fc.constantFrom('all', 'user:admin', 'group:finance')],
  file: [{ type: 'file' }, fc.nat(1).map((index) => targets[index].id)],
  record: [
    { type: 'record', fields: [part('item', 'string'), part('net', 'number'), part('ok', 'boolean')] },
    plain({ item: line, net: decimal, ok: fc.boolean() }),
  ],
};

beforeAll(async () => {
  await system.api.groups.put({ params: { key: 'finance' }, body: { name: 'Finance' } });
  await system.api.system.updateSettings({ body: { timeZone: 'Pacific/Kiritimati' } });
  await system.defineSchema([
    ...Object.entries(TYPES).flatMap(([key, [definition]]) => [
      { key, ...definition },
      { key: `${key}s`, multiple: true, ...definition },
    ]),
    { key: 'signature', type: 'signature' },
    { key: 'signatures', type: 'signature', multiple: true },
    { key: 'pair', type: 'string', multiple: true, maxItems: 2 },
    { key: 'rows', type: 'record', multiple: true, fields: [part('source', 'file')] },
  ]);
  targets.push(await system.addFile('targets/0'), await system.addFile('targets/1'));
});

async function everywhere(file) {
  await system.settle();
  const [found] = await system.searchAll({ filter: { $path: { _eq: file.path } } });
  const [{ changes }] = await system.historyOf(file);
  const fromHistory = Object.fromEntries(Object.entries(changes).map(([key, { to }]) => [key, to]));
  return [(await system.reread(file)).fields, fromHistory, found.fields];
}

test('each type survives write, read, history and search unchanged', async () => {
  const entries = Object.entries(TYPES).flatMap(([key, [, entry]]) => [
    [key, entry],
    [`${key}s`, fc.array(entry, { minLength: 1, maxLength: 4 })],
  ]);
  const samples = await fc.sample(plain(Object.fromEntries(entries)), { seed: 3, numRuns: 25 });
  const files = await Promise.all(samples.map((set, index) => system.addFile(`types/${index}`, set)));
  // A later version makes history come from the relay's record, not from the file's own.
  for (const params of files)
    await system.api.files.updateAttributes({ params, body: { set: { seen: 'yes' } } });
  await system.settle();
  const found = new Map((await system.searchAll({ folder: 'types/' })).map(({ id, fields }) => [id, fields]));
  for (const [index, file] of files.entries()) {
    const [, { changes }] = await system.historyOf(file);
    const fromHistory = Object.fromEntries(Object.entries(changes).map(([key, { to }]) => [key, to]));
    const read = await system.reread(file);
    expect([file.fields, read.fields, fromHistory, found.get(file.id), read.flags]).toEqual([
      ...Array(4).fill(samples[index]),
      [],
    ]);
  }
});

test('a signature records who and when, serves its image, and cannot be put in another’s name', async () => {
  const file = await system.addFile('signed.pdf', {
    signature: dataUrl(pixel(1)),
    signatures: [dataUrl(pixel(2))],
  });
  const { signature, signatures } = file.fields;
  expect(signature).toEqual({ url: expect.any(String), by: 'admin', at: file.origins.signature.at });
  expect(await everywhere(file)).toEqual(Array(3).fill(file.fields));
  const image = await conformingFetch(signature.url);
  expect([image.headers.get('content-type'), Buffer.from(await image.arrayBuffer())]).toEqual([
    'image/png',
    pixel(1),
  ]);

  expect(await system.change(file, { set: file.fields })).toEqual(file);
  expect(
    (await refusal(system.change(file, { set: { signature: { ...signature, by: 'ann' } } }))).status,
  ).toBe(422);
  expect((await refusal(system.change(file, { append: { signatures } }))).status).toBe(422);
  expect((await system.change(file, { remove: { signatures } })).fields).toEqual({ signature });
  expect((await system.http('GET', `/v1/signatures/${'0'.repeat(64)}`)).status).toBe(404);
});

test('a link needs a target, the target lists it, and deleting the target flags it', async () => {
  const target = await system.addFile('links/target');
  const direct = await system.addFile('links/direct', { file: target.id });
  await system.addFile('links/in-row', { rows: [{ source: targets[0].id }, { source: target.id }] });
  expect((await refusal(system.change(direct, { set: { file: 'nothing' } }))).errors).toMatchObject([
    { field: 'file', code: 'unknown_file' },
  ]);
  await system.settle();
  expect((await system.api.values.backlinks({ params: target })).items.map(({ name }) => name)).toEqual([
    'direct',
    'in-row',
  ]);

  await system.deleteObject(target.path);
  await system.hurry();
  expect(await system.change(direct, { set: { string: 'still editable' } })).toMatchObject({
    fields: { file: target.id },
    flags: [{ field: 'file', code: 'link_broken' }],
  });
});

test('maxItems holds for set and for append', async () => {
  const file = await system.addFile('pair.txt', { pair: ['a', 'b'] });
  for (const body of [{ append: { pair: ['c'] } }, { set: { pair: ['x', 'y', 'z'] } }]) {
    expect((await refusal(system.change(file, body))).errors).toMatchObject([
      { field: 'pair', code: 'too_many_entries' },
    ]);
  }
});

test('a select takes 10,000 options', async () => {
  const options = Array.from({ length: 10_000 }, (_, index) => ({
    key: `k${index}`,
    label: `Customer ${index}`,
  }));
  await system.api.schema.replaceOptions({ params: { key: 'select' }, body: { options } });
  expect((await system.addFile('customer.txt', { select: 'customer 9999' })).fields).toEqual({
    select: 'k9999',
  });
});

test('files and folders take fields and free-form attributes alike', async () => {
  for (const params of [
    await system.addFile('tagged/a.txt'),
    await system.lookup('tagged/'),
    await system.lookup(''),
  ]) {
    await system.change(params, { set: { number: 1 } });
    await system.api.files.updateAttributes({
      params,
      body: { set: { comment: 'Hi', constructor: '', 'a.b/c': 'x' } },
    });
    const file = await system.api.files.updateAttributes({ params, body: { clear: ['comment'] } });
    expect([file.fields, file.attributes]).toEqual([{ number: 1 }, { constructor: '', 'a.b/c': 'x' }]);
    expect((await system.historyOf(file))[0]).toMatchObject({
      event: `${file.kind}.fields_changed`,
      changes: { '$attributes.comment': { from: 'Hi', to: null } },
    });
  }
  await system.settle();
  expect(await system.searchAll({ filter: { '$attributes.a.b/c': { _eq: 'x' } } })).toMatchObject([
    { path: 'tagged/a.txt' },
  ]);
});
