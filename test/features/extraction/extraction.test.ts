import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { degrees, PDFDocument } from 'pdf-lib';
import { beforeAll, describe, expect, test } from 'vitest';
import { AwsError } from '../../../local/cloud/protocol.ts';
import { packWords, segmentsKey, waitingWords } from '../../../shared/features/search/word-index.ts';
import { refusal } from '../../support/driver.ts';
import { useSystem } from '../../support/system.ts';
import { watchEvents } from '../mail/messages.ts';
import { invoicePdf, lockedPdf, pageOf, pdfOf, photoOf, ublInvoice } from './documents.ts';

const system = useSystem();

const rights = (subject, ...allow) => ({ subject, allow });
const FIELDS = [
  { key: 'number', type: 'string', maxLength: 12 },
  { key: 'vendor', type: 'string' },
  {
    key: 'issued',
    type: 'date',
    permissions: [rights('group:books', 'show'), rights('user:editor', 'write', 'edit')],
  },
  {
    key: 'total',
    type: 'money',
    permissions: [rights('everyone', 'show', 'write'), rights('user:editor', 'edit')],
  },
  { key: 'sha', type: 'string' },
  {
    key: 'lines',
    type: 'record',
    multiple: true,
    fields: [
      { key: 'item', name: 'Item', type: 'string' },
      { key: 'n', name: 'Quantity', type: 'number', max: 100 },
      { key: 'net', name: 'Net', type: 'money' },
      { key: 'account', name: 'Account', type: 'string' },
    ],
  },
  { key: 'taken', type: 'date', precision: 'minute' },
  { key: 'day', type: 'date' },
  { key: 'place', type: 'location' },
];

function category(key, extract, more = {}) {
  return {
    key,
    match: { $path: { _starts_with: `${key}/` } },
    fields: Object.keys(extract),
    extract,
    ...more,
  };
}

const INVOICE = {
  number: 'invoice.number',
  vendor: 'invoice.seller',
  issued: 'invoice.date',
  total: 'invoice.total',
  lines: 'invoice.lines',
  sha: 'hash.sha256',
};
const CATEGORIES = [
  category('in', INVOICE),
  category('strict', { total: 'invoice.total' }, { threshold: 0.99 }),
  category('photos', { taken: 'image.takenAt', day: 'image.takenAt', place: 'image.location' }),
  category('notes', {}),
];

const users = {};

beforeAll(async () => {
  await system.defineSchema(FIELDS, CATEGORIES);
  users.editor = await system.addUser('editor', { groups: ['books'], grants: { '': 'write' } });
  users.clerk = await system.addUser('clerk', { groups: ['books'], grants: { '': 'write' } });
  users.guest = await system.addUser('guest', { grants: { 'in/': 'read' } });
});

async function upload(path, content) {
  await system.putObject(path, await content);
  await system.settle();
  return system.lookup(path);
}

const euros = (amount) => ({ amount, currency: 'EUR' });
const extractAgain = ({ id }, api = system.api) => api.extraction.extract({ params: { id }, wait: 25 });
const suggestionsOn = async ({ id }, api = system.api) =>
  (await api.extraction.listSuggestions({ params: { id } })).items;
const pathsFor = async (text, api = system.api) =>
  (await system.searchAll({ text }, api)).map(({ path }) => path);

describe('values', () => {
  test('are written past permissions with their evidence, and file.indexed carries them', async () => {
    const indexed = watchEvents(system, 'file.indexed');
    const file = await upload('in/e-invoice.xml', ublInvoice());
    expect(file.fields).toEqual({
      number: '000123',
      vendor: 'Müller & Söhne',
      issued: '2026-03-04',
      total: euros(142.8),
      sha: createHash('sha256').update(ublInvoice()).digest('hex'),
      // The quantity of 500 is more than its part allows.
      lines: [
        { item: 'Hammer', n: 2, net: euros(70) },
        { item: 'Nails', net: euros(50) },
      ],
    });
    expect(file.origins.total).toMatchObject({
      source: 'extraction',
      extractor: 'e-invoice',
      confidence: 1,
      text: '142.8',
    });
    expect(indexed).toMatchObject([{ file: { id: file.id, fields: file.fields } }]);

    const correction = { set: { total: euros(1) } };
    expect((await refusal(system.change(file, correction, users.clerk))).status).toBe(403);
    expect((await system.change(file, correction, users.editor)).origins.total.source).toBe('user');
    await system.settle();
  });

  test('a file that no category reads is announced without being opened or written', async () => {
    const indexed = watchEvents(system, 'file.indexed');
    const calls = [];
    system.intercept({ principal: 'extract' }, (call, proceed) => {
      calls.push(call.permissions.map(({ resource }) => resource).join());
      return proceed();
    });
    const file = await upload('other/a.pdf', invoicePdf());
    expect([file.version, indexed.map((event) => event.file.id)]).toEqual([1, [file.id]]);
    expect(calls.filter((resource) => resource.includes('fieldstone-files'))).toEqual([]);
  });

  test('a file is read when it is moved into a category, and not again when it is moved within', async () => {
    const { id } = await upload('other/moving.pdf', invoicePdf());
    const indexed = watchEvents(system, 'file.indexed');
    for (const path of ['in/moved.pdf', 'in/renamed.pdf']) {
      await system.api.files.move({ params: { id }, body: { path } });
      await system.settle();
    }
    expect(indexed).toMatchObject([{ file: { path: 'in/moved.pdf', fields: { number: 'A-1001' } } }]);
  });

  test("a new version replaces and clears extraction's own values, and never a person's", async () => {
    const first = await upload('in/versions.pdf', invoicePdf());
    expect(first.fields).toMatchObject({ number: 'A-1001', issued: '2026-03-17', total: euros(119) });
    await system.change(first, { set: { vendor: 'Acme' }, clear: ['number'] });
    await extractAgain(first);
    expect((await system.reread(first)).fields.number).toBeUndefined();

    const second = await upload(
      'in/versions.pdf',
      invoicePdf({ number: 'A-1002', date: '', total: '238.00' }),
    );
    expect(second.fields).toEqual({ vendor: 'Acme', total: euros(238), sha: expect.any(String) });
    expect(await suggestionsOn(second)).toMatchObject([{ field: 'number', value: 'A-1002' }]);
    expect((await upload('in/versions.pdf', invoicePdf())).fields.issued).toBe('2026-03-17');
  });

  test('what a person types while the file is being read stays', async () => {
    const reading = system.hold({ principal: 'extract', operation: 'PutItem', text: 'fieldstone-files' });
    const file = await system.addFile('in/race.pdf', undefined, await invoicePdf());
    await reading.reached;
    await system.change(file, { set: { vendor: 'Typed' } });
    reading.release();
    await system.settle();
    expect((await system.reread(file)).fields).toMatchObject({ vendor: 'Typed', number: 'A-1001' });
  });

  test('content that is replaced while it is read leaves no value behind', async () => {
    const reading = system.hold(
      { principal: 'extract', operation: 'GetObject', text: 'in/swap.pdf' },
      { after: true },
    );
    await system.addFile('in/swap.pdf', undefined, await invoicePdf({ number: 'OLD-1' }));
    await reading.reached;
    const file = await system.addFile('in/swap.pdf', undefined, await invoicePdf({ number: 'NEW-2' }));
    reading.release();
    await system.hurry();
    expect((await system.historyOf(file)).flatMap(({ changes }) => changes.number?.to ?? [])).toEqual([
      'NEW-2',
    ]);
  });

  test('a failure after the write still ends in one write and in file.indexed', async () => {
    system.fail({ principal: 'extract', operation: 'PutEvents' }, 1);
    const indexed = watchEvents(system, 'file.indexed');
    const file = await system.addFile('in/retry.pdf', undefined, await invoicePdf({ number: 'R-1' }));
    await system.hurry();
    expect(indexed).toMatchObject([{ file: { id: file.id, version: 2, fields: { number: 'R-1' } } }]);
  });

  test('a value that its field refuses is flagged, and costs no other', async () => {
    const file = await upload('in/long.xml', ublInvoice({ number: 'A-VERY-LONG-NUMBER-1' }));
    expect(file.fields.total).toEqual(euros(142.8));
    expect(file.flags).toEqual([
      { field: 'number', code: 'extraction_unusable', detail: expect.stringContaining('12') },
    ]);
  });

  test('a locked file is flagged and announced, and a readable version ends the flag', async () => {
    const indexed = watchEvents(system, 'file.indexed');
    const locked = await upload('in/locked.pdf', lockedPdf());
    expect(locked.flags).toEqual([{ code: 'extraction_encrypted', detail: 'The PDF needs a password.' }]);
    expect([Object.keys(locked.fields), indexed.length]).toEqual([['sha'], 1]);
    expect((await refusal(system.api.extraction.text({ params: { id: locked.id } }))).code).toBe(
      'extraction_encrypted',
    );
    expect((await upload('in/locked.pdf', invoicePdf({ number: 'L-1' }))).flags).toEqual([]);
  });

  test('an archived object is flagged, and keeps its values and words', async () => {
    const file = await upload('in/archived.pdf', invoicePdf({ seller: 'Glacial Ltd' }));
    system.intercept({ principal: 'extract', operation: 'GetObject', text: 'in/archived.pdf' }, () =>
      Promise.reject(new AwsError(403, 'InvalidObjectState', 'Archived.')),
    );
    expect((await extractAgain(file)).errors).toMatchObject([{ code: 'extraction_unavailable' }]);
    expect((await system.reread(file)).fields).toEqual(file.fields);
    expect(await pathsFor('content:glacial')).toEqual(['in/archived.pdf']);
  });

  test("a photo's time is in the workspace's zone unless it names its own", async () => {
    await system.api.system.updateSettings({ body: { timeZone: 'Europe/Berlin' } });
    const common = { day: '2026-07-01', place: { lat: -22.9, lng: -43.2 } };
    expect((await upload('photos/a.jpg', photoOf())).fields).toEqual({
      ...common,
      taken: '2026-07-01T21:30:00Z',
    });
    expect((await upload('photos/b.jpg', photoOf({ zone: '-03:00' }))).fields).toEqual({
      ...common,
      taken: '2026-07-02T02:30:00Z',
    });
  });

  test('a scan is read by OCR, as an image and as a page that is turned upright', async () => {
    const png = readFileSync(new URL('./scan.png', import.meta.url));
    const pdf = await PDFDocument.create();
    const sideways = await pdf.embedPng(readFileSync(new URL('./scan-sideways.png', import.meta.url)));
    const page = pdf.addPage([sideways.width, sideways.height]);
    page.drawImage(sideways);
    page.setRotation(degrees(90));
    for (const file of [await upload('in/scan.png', png), await upload('in/scan.pdf', pdf.save())]) {
      expect(file.fields).toMatchObject({ number: '4471', issued: '2026-03-17', total: { amount: 120 } });
      expect(file.origins.total.extractor).toBe('ocr');
    }
  });
});

describe('suggestions', () => {
  const doubtful = () => pdfOf([pageOf('Invoice No: 7\nDate: 03/04/2026\nTotal: 5.00')]);
  const listed = async (api, query = {}) =>
    (await api.extraction.listSuggested({ query })).items.map(({ file }) => file.path);

  test('wait for somebody who may write the field, and exist only for those who see it', async () => {
    const file = await upload('in/doubt/a.pdf', doubtful());
    const params = { id: file.id, field: 'issued' };
    expect([file.fields.issued, file.flags]).toEqual([undefined, [{ field: 'issued', code: 'suggested' }]]);
    expect(await suggestionsOn(file, users.clerk)).toMatchObject([
      { field: 'issued', value: '2026-03-04', text: 'Date: 03/04/2026' },
    ]);
    expect(await listed(users.clerk, { folder: 'in/doubt/' })).toEqual(['in/doubt/a.pdf']);

    expect(await suggestionsOn(file, users.guest)).toEqual([]);
    expect(await listed(users.guest, { folder: 'in/doubt/' })).toEqual([]);
    expect((await refusal(users.clerk.extraction.accept({ params }))).status).toBe(403);
    expect((await refusal(users.clerk.extraction.reject({ params }))).status).toBe(403);

    expect(await users.editor.extraction.accept({ params })).toMatchObject({
      fields: { issued: '2026-03-04' },
      origins: { issued: { source: 'user', by: 'editor', extractor: 'layout' } },
      flags: [],
    });
    expect(await listed(system.api, { folder: 'in/doubt/' })).toEqual([]);
    expect((await refusal(users.editor.extraction.accept({ params }))).status).toBe(404);
  });

  test('one that was rejected is not offered again, and typing a value answers one', async () => {
    const [rejected, typed] = [
      await upload('strict/a.pdf', invoicePdf({ number: 'S-1' })),
      await upload('strict/b.pdf', invoicePdf({ number: 'S-2' })),
    ];
    const pages = await system.everyPage((cursor) =>
      system.api.extraction.listSuggested({ query: { folder: 'strict/', limit: 1, cursor } }),
    );
    expect(pages.map(({ suggestions }) => suggestions[0].value)).toEqual([euros(119), euros(119)]);
    expect(await listed(users.guest, { folder: 'strict/' })).toEqual([]);

    await system.api.extraction.reject({ params: { id: rejected.id, field: 'total' } });
    await extractAgain(rejected);
    expect(await system.reread(rejected)).toMatchObject({ fields: {}, flags: [] });
    expect((await system.change(typed, { set: { total: euros(3) } })).flags).toEqual([]);
    expect(await listed(system.api, { folder: 'strict/' })).toEqual([]);
  });
});

describe('templates', () => {
  const body = {
    name: 'Acme',
    keywords: ['acme tools'],
    fields: { seller: { value: 'ACME' }, dueDate: { label: 'Pay on' } },
  };

  test('one can be tried without saving anything, and is used once it is saved', async () => {
    const file = await upload('in/template.pdf', invoicePdf());
    const trial = await system.api.extraction.tryTemplate({ body: { file: file.id, template: body } });
    expect(trial).toMatchObject({
      matches: true,
      unmatched: ['dueDate'],
      text: expect.stringContaining('A-1001'),
    });
    expect(trial.values).toContainEqual({
      name: 'invoice.seller',
      value: 'ACME',
      extractor: 'template:draft',
      confidence: 1,
      text: 'ACME',
    });
    expect(await system.reread(file)).toEqual(file);

    await system.api.extraction.putTemplate({ params: { key: 'acme' }, body });
    expect(await extractAgain(file, users.clerk)).toMatchObject({
      status: 'succeeded',
      result: { updated: 1 },
    });
    expect((await system.reread(file)).origins.vendor.extractor).toBe('template:acme');
    expect((await refusal(extractAgain(file, users.guest))).status).toBe(403);
    await system.api.extraction.deleteTemplate({ params: { key: 'acme' } });
  });

  test.each([
    [{ total: { pattern: '(?<=x)' } }, 'fields.total.pattern'],
    [{ total: { label: 'a', value: 'b' } }, 'fields.total'],
  ])('the rule %j is refused', async (fields, field) => {
    const { status, errors } = await refusal(
      system.api.extraction.putTemplate({ params: { key: 'bad' }, body: { ...body, fields } }),
    );
    expect([status, errors[0].field]).toEqual([422, field]);
  });
});

describe('text', () => {
  test('is found by its words, by those who may read the file, and follows new versions', async () => {
    const file = await upload('notes/a.txt', Buffer.from("Die Straße nach Zürich's Hafen", 'latin1'));
    await upload('notes/b.txt', 'Hafenrundfahrt');
    expect(await pathsFor('content:ZURICH content:strasse')).toEqual(['notes/a.txt']);
    expect(await pathsFor('content:hafen')).toEqual(['notes/a.txt', 'notes/b.txt']);
    expect(await pathsFor('content:"hafen"')).toEqual(['notes/a.txt']);
    expect(await pathsFor('content:hafen -content:zurich')).toEqual(['notes/b.txt']);
    expect(await pathsFor(`content:"x') OR true --"`)).toEqual([]);
    expect(await pathsFor('content:hafen', users.guest)).toEqual([]);
    expect((await refusal(users.guest.extraction.text({ params: { id: file.id } }))).status).toBe(404);

    await packWords(system.services('extract'));
    await upload('notes/a.txt', 'Bern');
    expect([await pathsFor('content:zurich'), await pathsFor('content:bern')]).toEqual([[], ['notes/a.txt']]);
    expect(await system.api.extraction.text({ params: { id: file.id } })).toEqual({ text: 'Bern' });
  });

  test('stays complete when two packers race, and is not loaded by other searches', async () => {
    await upload('notes/c.txt', 'Lausanne');
    const services = system.services('extract');
    await Promise.all([packWords(services), packWords(system.services('extract'))]);
    expect(await services.state.query(waitingWords)).toEqual([]);
    const stored = (await Array.fromAsync(services.data.list('texts/words/'))).map(({ key }) => key);
    expect(stored).toEqual((await services.state.get(segmentsKey)).value.map(({ key }) => key));

    const fetches = system.intercept({ principal: 'search', text: 'texts/words/' }, (_call, proceed) =>
      proceed(),
    );
    expect([await pathsFor('lausanne'), fetches.seen]).toEqual([[], 0]);
    expect([await pathsFor('content:lausanne'), fetches.seen]).toEqual([['notes/c.txt'], 1]);
    expect([await pathsFor('content:zurich'), fetches.seen]).toEqual([[], 1]);
  });

  test('of a file that no category reads is read when it is asked for', async () => {
    const { id } = await upload('other/plain.pdf', pdfOf([pageOf('Just words')]));
    expect(await system.api.extraction.text({ params: { id } })).toEqual({ text: 'Just words' });
  });
});

test('promote names every entry of an extract map that cannot work', async () => {
  const extract = { vendor: 'invoice.seler', place: 'invoice.total', sha: 'hash.md5' };
  const { errors } = await refusal(
    system.defineSchema(FIELDS, [category('bad', extract, { fields: ['vendor', 'place'] })]),
  );
  expect(errors.map(({ code }) => code)).toEqual(['unknown_extractor', 'wrong_type', 'unknown_field']);
  expect(errors[0].detail).toContain('invoice.seller');
});

test('a backfill reads the files that were there before their category', async () => {
  for (const number of ['1', '2', '3', '4', '5'])
    await system.putObject(`old/${number}.xml`, ublInvoice({ number }));
  await system.putObject('old/readme.md');
  await upload('old/locked.xml', lockedPdf());
  const match = { $path: { _glob: 'old/*.xml' } };
  await system.defineSchema(FIELDS, [
    ...CATEGORIES,
    category('old', { number: 'invoice.number' }, { match }),
  ]);
  const backfill = async (body) => {
    const { id } = await system.api.extraction.backfill({ body: { folder: 'old/', ...body } });
    await system.settle();
    return system.api.jobs.get({ params: { id } });
  };
  const numbers = async () =>
    (await system.searchAll({ folder: 'old/' })).flatMap(({ fields }) => fields.number ?? []);

  expect([(await backfill({ dryRun: true })).result.matched, await numbers()]).toEqual([6, []]);
  expect(await backfill()).toMatchObject({
    result: { matched: 6, updated: 5, failed: 1 },
    progress: { done: 7, total: 7 },
    errors: [{ code: 'extraction_encrypted' }],
  });
  expect(await numbers()).toEqual(['1', '2', '3', '4', '5']);
  expect(await system.api.system.status()).toEqual({ pending: 0, deadLetters: 0 });
});
