import { beforeAll, describe, expect, test } from 'vitest';
import { refusal } from '../../support/driver.ts';
import { useSystem } from '../../support/system.ts';
import { ublInvoice } from './documents.ts';
import { defineExtracted, suggestedOn, uploadPrinted } from './workspace.ts';

const system = useSystem();
const users = {};

beforeAll(async () => {
  await defineExtracted(system, {
    vendor: ['string', 'invoice.seller'],
    number: ['string', 'invoice.number'],
    issued: [
      'date',
      'invoice.date',
      { permissions: [{ subject: 'user:ann', allow: ['show', 'write', 'edit'] }] },
    ],
    total: ['money', 'invoice.total'],
    po: ['string', 'custom.po'],
    packed: ['date', 'custom.packed'],
  });
  const custom = { po: { label: 'PO number' }, packed: { pattern: 'packed on (.*)' } };
  await system.api.extraction.putTemplate({
    params: { key: 'acme' },
    body: { name: 'Acme', keywords: ['Acme'], custom },
  });
  users.ann = await system.addUser('ann', { grants: { '': 'write' } });
  users.bob = await system.addUser('bob', { grants: { 'bob/': 'write' } });
});

const printed = (number, { seller = 'Acme Tools Ltd', date = '03/04/2026', more = '' } = {}) =>
  `From: ${seller}\nInvoice No: ${number}\nDate: ${date}\nTotal: 1,250.00\n${more}`;
const upload = (path, ...given) => uploadPrinted(system, path, printed(...given));
const queue = async (api, query) => (await api.review.list({ query })).items.map(({ path }) => path);
const codesOf = async (file, api = system.api) =>
  (await api.files.get({ params: { id: file.id } })).flags.map(({ code }) => code);

describe('custom rules', () => {
  test('fill fields by their types, and leave a blank value empty', async () => {
    const file = await upload('custom/a.pdf', 'C1', {
      more: 'PO number:   45-A/7\nIt was packed on 2 May 2026.',
    });
    expect(file.fields).toMatchObject({ po: '45-A/7', packed: '2026-05-02' });
    expect(file.origins.po.extractor).toBe('template:acme');
    expect(
      (await upload('custom/b.pdf', 'C2', { more: 'PO number:     Terms: 30 days' })).fields.po,
    ).toBeUndefined();

    const trial = await system.api.extraction.tryTemplate({ body: { file: file.id, template: 'acme' } });
    expect(trial.values).toContainEqual(
      expect.objectContaining({ name: 'custom.packed', value: '2026-05-02' }),
    );
    expect((await system.api.extraction.listNames()).items.map(({ name }) => name)).toContain('custom.po');
  });

  test('a pattern that is not RE2 is refused by its name', async () => {
    const body = { name: 'Bad', keywords: ['x'], custom: { po: { pattern: '(?<=x)' } } };
    const { errors } = await refusal(system.api.extraction.putTemplate({ params: { key: 'bad' }, body }));
    expect(errors[0].field).toBe('custom.po.pattern');
  });
});

test("a value's box is that of its word on the page, which says what it stands for", async () => {
  const file = await upload('boxes/a.pdf', 'B1');
  const { pages } = await system.api.review.pages({ params: { id: file.id } });
  const word = pages[0].lines.flat().find(({ text }) => text === '1,250.00');
  expect(word).toMatchObject({ amount: 1250, box: file.origins.total.box });
  // The baseline of the fourth line is 92 points from the top, and its label begins at 30.
  expect([
    word.box.top < 92 / 842,
    word.box.bottom > 92 / 842,
    Math.round((word.box.left * 595) / 10),
  ]).toEqual([true, true, 6]);
  const { suggestions } = await system.api.review.get({ params: { id: file.id } });
  expect(suggestions[0].box).toEqual(pages[0].lines.flat().find(({ date }) => date).box);
});

test('an e-invoice comes as its values', async () => {
  const { id } = await system.addFile('xml/a.xml', undefined, ublInvoice());
  expect((await system.api.review.pages({ params: { id } })).invoice).toMatchObject({
    number: '000123',
    total: 142.8,
  });
});

describe('a confirmation', () => {
  test('saves corrections and suggestions in one write, and can be undone', async () => {
    const file = await upload('one/a.pdf', 'R1');
    const params = { id: file.id };
    expect(await queue(users.ann, { folder: 'one/' })).toEqual(['one/a.pdf']);
    const confirmed = await users.ann.review.confirm({
      params,
      body: { set: { vendor: 'Acme' } },
      ifMatch: file.version,
    });
    expect(confirmed).toMatchObject({
      version: file.version + 1,
      fields: { vendor: 'Acme', issued: '2026-03-04' },
      origins: { issued: { by: 'ann' }, total: { source: 'extraction' } },
      flags: [],
    });
    expect(await queue(users.ann, { folder: 'one/', show: 'unconfirmed' })).toEqual([]);

    expect((await refusal(system.api.review.undo({ params }))).status).toBe(404);
    const { fields, origins, flags } = await users.ann.review.undo({ params });
    expect({ fields, origins, flags }).toEqual({
      fields: file.fields,
      origins: file.origins,
      flags: file.flags,
    });
    expect(await suggestedOn(system, file)).toEqual({ issued: '2026-03-04' });
    expect(await queue(users.ann, { folder: 'one/' })).toEqual(['one/a.pdf']);
    await system.settle();
    expect((await system.api.review.listLearned()).items).toEqual([]);
  });

  test("is not undone over somebody else's change", async () => {
    const { id } = await upload('two/a.pdf', 'R2');
    await users.ann.review.confirm({ params: { id }, body: {} });
    await system.change({ id }, { set: { issued: '2026-01-01' } });
    expect((await refusal(users.ann.review.undo({ params: { id } }))).code).toBe('changed_since');
  });

  test('rejects what it clears, and takes a file without doubts off the list', async () => {
    const [doubtful, right] = [
      await upload('three/a.pdf', 'R3'),
      await upload('three/b.pdf', 'R4', { date: '2026-01-05' }),
    ];
    expect(await queue(users.ann, { folder: 'three/' })).toEqual(['three/a.pdf']);
    await users.ann.review.confirm({ params: { id: doubtful.id }, body: { clear: ['issued'] } });
    await system.api.extraction.extract({ params: { id: doubtful.id }, wait: 25 });
    expect([
      await codesOf(doubtful),
      await queue(users.ann, { folder: 'three/', show: 'unconfirmed' }),
    ]).toEqual([[], ['three/b.pdf']]);
    expect((await users.ann.review.confirm({ params: { id: right.id }, body: {} })).version).toBe(
      right.version,
    );
    expect(await queue(users.ann, { folder: 'three/', show: 'unconfirmed' })).toEqual([]);
  });

  test('leaves the suggestion of a hidden field to somebody who sees it', async () => {
    const file = await upload('bob/hidden.pdf', 'R5');
    const params = { id: file.id };
    expect([await queue(users.bob), (await users.bob.review.get({ params })).extract.issued]).toEqual([
      [],
      undefined,
    ]);
    await users.bob.review.confirm({ params, body: {} });
    expect(await suggestedOn(system, file)).toEqual({ issued: '2026-03-04' });
  });
});

describe('a second file with the same seller and number', () => {
  const sure = { date: '2026-01-05' };

  test('is flagged until the first is deleted, and the flag follows a move', async () => {
    const first = await upload('twins/a.pdf', 'D1', sure);
    const second = await upload('twins/b.pdf', 'D1', { ...sure, seller: 'ACME TOOLS' });
    const other = await upload('twins/c.pdf', 'D1', { ...sure, seller: 'Brix Ltd' });
    expect(second.flags).toEqual([
      {
        field: 'number',
        code: 'possible_duplicate',
        duplicateOf: { id: first.id, share: 'files', path: first.path },
      },
    ]);
    expect([await codesOf(first), other.flags]).toEqual([[], []]);

    await system.api.files.move({ params: { id: first.id }, body: { path: 'twins/moved.pdf' } });
    await system.settle();
    expect((await system.reread(second)).flags[0].duplicateOf.path).toBe('twins/moved.pdf');
    await system.api.files.delete({ params: { id: first.id } });
    await system.settle();
    expect(await codesOf(second)).toEqual([]);
  });

  test('is found by a corrected number, and stays confirmed', async () => {
    await upload('typed/a.pdf', 'D2', sure);
    const file = await upload('typed/b.pdf', 'D3', sure);
    await system.change(file, { set: { number: 'd2' } });
    await system.settle();
    expect(await codesOf(file)).toEqual(['possible_duplicate']);
    await system.api.review.confirm({ params: { id: file.id }, body: {} });
    await system.api.extraction.extract({ params: { id: file.id }, wait: 25 });
    await system.settle();
    expect(await codesOf(file)).toEqual([]);
  });

  test('is no duplicate for somebody who may not read the first', async () => {
    await upload('secret/a.pdf', 'D4', sure);
    const file = await upload('bob/b.pdf', 'D4', sure);
    const flagged = async (api) =>
      (await system.searchAll({ folder: 'bob/', filter: { $flags: { _eq: 'possible_duplicate' } } }, api))
        .length;
    expect([await codesOf(file, users.ann), await flagged(users.ann)]).toEqual([['possible_duplicate'], 1]);
    expect([await codesOf(file, users.bob), await flagged(users.bob), await queue(users.bob)]).toEqual([
      [],
      0,
      [],
    ]);
  });
});
