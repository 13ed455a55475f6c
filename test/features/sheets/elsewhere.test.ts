import { beforeAll, describe, expect, test } from 'vitest';
import { book, codesOf, imported } from '../../support/sheets.ts';
import { useSystem } from '../../support/system.ts';
import { valuesIn } from './shown.ts';

const system = useSystem();
const tryOut = (body, query) => imported(system.api, body, { dryRun: true, ...query });
const preview = (body, query, api = system.api) =>
  api.sheets.preview({ body, query, contentType: 'application/octet-stream' });

const BANK = [
  'Account;DE02 1203',
  '',
  'ID;Reference;Amount;Paid date;Memo;Memo',
  '1;INV-1;1.200,50;31.03.2026;first;x',
  '2;INV-2;80,00;01.04.2026;second;y',
].join('\n');
const MAPPING = {
  Reference: 'invoiceNumber',
  Amount: 'total',
  'Paid date': 'paidOn',
  Memo: null,
  'Memo (2)': 'note',
};

const files = {};

beforeAll(async () => {
  await system.defineSchema([
    { key: 'invoiceNumber', name: 'Invoice number', type: 'string' },
    { key: 'order', name: 'Order', type: 'number' },
    { key: 'total', name: 'Total', type: 'money', currency: 'EUR' },
    { key: 'paidOn', name: 'Date paid', type: 'date' },
    { key: 'paid', name: 'Paid', type: 'boolean' },
    {
      key: 'note',
      name: 'Note',
      type: 'string',
      permissions: [{ subject: 'everyone', allow: ['show', 'write'] }],
    },
    { key: 'codes', name: 'Codes', type: 'string', multiple: true },
    { key: 'secret', name: 'Secret', type: 'string', permissions: [] },
  ]);
  const values = {
    'in/1.pdf': { invoiceNumber: 'INV-1', order: 1001, codes: ['a', 'b'] },
    'in/2.pdf': { invoiceNumber: 'INV-2' },
    'in/zeros.pdf': { invoiceNumber: '00417', codes: ['007'] },
    'in/twin.pdf': { invoiceNumber: 'INV-9' },
    'private/twin.pdf': { invoiceNumber: 'INV-9' },
  };
  for (const [path, fields] of Object.entries(values)) files[path] = await system.addFile(path, fields);
});

describe('matchBy', () => {
  test('finds each file by a value, and reports a row that finds none or several', async () => {
    const csv = 'Invoice number,Paid\nINV-1,yes\nINV-404,yes\nINV-9,yes\n,yes\n';
    const job = await imported(system.api, csv, { matchBy: 'invoiceNumber' });
    expect(job.result).toEqual({ updated: 1, unchanged: 0, failed: 3, warnings: [] });
    expect(codesOf(job)).toEqual(['3 not_found', '4 ambiguous_match', '5 required']);
    expect(job.errors[1].detail).toMatch(
      /in\/twin\.pdf.*private\/twin\.pdf|private\/twin\.pdf.*in\/twin\.pdf/,
    );
    expect((await system.reread(files['in/1.pdf'])).fields.paid).toBe(true);
    expect((await system.reread(files['in/twin.pdf'])).fields.paid).toBeUndefined();
  });

  test('finds a value that was set a moment ago', async () => {
    await system.addFile('in/new.pdf', { invoiceNumber: 'INV-NEW' });
    expect((await tryOut('invoiceNumber,note\nINV-NEW,x', { matchBy: 'invoiceNumber' })).result.updated).toBe(
      1,
    );
  });

  test.each([
    ['order', 'order,note\n"1,001.00",x'],
    ['codes', 'codes,note\nb,x'],
    ['$name', 'File name,note\n1.pdf,x'],
    [
      'invoiceNumber',
      book({
        A: [
          ['Invoice number', 'Note'],
          [[1, '"INV-"0'], 'x'],
        ],
      }),
    ],
  ])('takes %s, and does not write it', async (matchBy, body) => {
    expect(valuesIn(await tryOut(body, { matchBy }))).toEqual({ 'in/1.pdf': { note: 'x' } });
  });

  test('says so when it finds a file only by another spelling', async () => {
    const job = await tryOut('invoiceNumber,note\n417,x\ninv-2,y', { matchBy: 'invoiceNumber' });
    expect(valuesIn(job)).toEqual({ 'in/zeros.pdf': { note: 'x' }, 'in/2.pdf': { note: 'y' } });
    expect(job.result.warnings.map(({ code }) => code)).toEqual(['loose_match', 'loose_match']);
  });

  test('two rows that find one file must agree', async () => {
    expect(codesOf(await tryOut('codes,note\na,x\nb,y', { matchBy: 'codes' }))).toEqual([
      '3 conflicting_rows',
    ]);
  });

  test('knows only the files and fields that the caller may see', async () => {
    const ann = await system.addUser('ann', { grants: { 'in/': 'write' } });
    const job = await imported(ann, 'invoiceNumber,note\nINV-9,x', {
      matchBy: 'invoiceNumber',
      dryRun: true,
    });
    expect([valuesIn(job), job.errors]).toEqual([{ 'in/twin.pdf': { note: 'x' } }, []]);
    await expect(imported(ann, 'secret,note\n1,x', { matchBy: 'secret' })).rejects.toThrow(
      'There is no field "secret"',
    );
    expect((await preview('path,Secret\nin/1.pdf,x', {}, ann)).columns[1].guess).toBeNull();
  });

  test.each([
    [{ matchBy: 'paid' }, 'cannot tell one file from another'],
    [{ mapping: '{"A":"totl"}' }, 'Did you mean "total"'],
    [{ mapping: '{"A":"$size"}' }, 'No import changes $size'],
    [{ mapping: 'A=total' }, 'Use a JSON object'],
    [{ encoding: 'klingon' }, 'There is no encoding'],
  ])('%j is refused at once', async (query, cause) => {
    await expect(tryOut(BANK, query)).rejects.toThrow(cause);
  });
});

describe('a list from a bank', () => {
  test('has its header found, and its columns guessed by their names and their cells', async () => {
    const { columns, rows, matchBy } = await preview(BANK);
    expect(columns.map(({ header, guess }) => [header, guess])).toEqual([
      ['ID', null],
      ['Reference', 'invoiceNumber'],
      ['Amount', 'total'],
      ['Paid date', 'paidOn'],
      ['Memo', null],
      ['Memo (2)', null],
    ]);
    expect([matchBy, rows[0]]).toEqual([
      'invoiceNumber',
      { number: 4, cells: BANK.split('\n')[3].split(';') },
    ]);
  });

  test('goes in with a mapping', async () => {
    const job = await tryOut(BANK, { matchBy: 'invoiceNumber', mapping: JSON.stringify(MAPPING) });
    expect(job.errors).toEqual([]);
    expect(valuesIn(job)['in/1.pdf']).toEqual({
      total: { amount: 1200.5, currency: 'EUR' },
      paidOn: '2026-03-31',
      note: 'x',
    });
  });

  test.each([
    [{ matchBy: 'invoiceNumber' }, 'a column for invoiceNumber'],
    [
      { matchBy: 'invoiceNumber', mapping: JSON.stringify({ ...MAPPING, Betrag: 'order' }) },
      'no column "Betrag"',
    ],
  ])('fails with its cause under %j', async (query, cause) => {
    expect(await tryOut(BANK, query)).toMatchObject({
      status: 'failed',
      errors: [{ detail: expect.stringContaining(cause) }],
    });
  });
});

describe('what a spreadsheet has made of a code', () => {
  const path = 'in/zeros.pdf';

  test.each([
    ['a CSV', `path,invoiceNumber,codes,note\n${path},417,7,x`],
    [
      'a workbook',
      book({
        A: [
          ['path', 'invoiceNumber', 'codes', 'note'],
          [path, 417, 7, 'x'],
        ],
      }),
    ],
  ])('is left and reported in %s, and the rest of the row goes in', async (_kind, body) => {
    const job = await tryOut(body);
    expect([valuesIn(job), job.errors]).toEqual([{ [path]: { note: 'x' } }, []]);
    expect(job.result.warnings).toMatchObject([
      {
        code: 'changed_by_spreadsheet',
        detail: expect.stringMatching(/^Row 2, invoiceNumber: "417".*"00417"/),
      },
      { code: 'changed_by_spreadsheet', detail: expect.stringMatching(/^Row 2, codes: "7".*"007"/) },
    ]);
  });

  test.each([
    ['a CSV', `path,invoiceNumber\n${path},"=""417"""`],
    [
      'a workbook',
      book({
        A: [
          ['path', 'invoiceNumber'],
          [path, '417'],
        ],
      }),
    ],
  ])('is taken where %s says that it is text', async (_kind, body) => {
    expect(valuesIn(await tryOut(body))).toEqual({ [path]: { invoiceNumber: '417' } });
  });
});

describe('a CSV', () => {
  const POLISH = Buffer.from('path;note\nin/2.pdf;\xa3\xf3d\x9f', 'latin1');

  test.each([{ locale: 'pl-PL' }, { encoding: 'windows-1250' }])(
    'in a code page is read with %j',
    async (query) => {
      expect(valuesIn(await tryOut(POLISH, query))).toEqual({ 'in/2.pdf': { note: 'Łódź' } });
    },
  );

  test('whose code page is unclear asks for it', async () => {
    expect(await tryOut(POLISH)).toMatchObject({
      status: 'failed',
      errors: [{ code: 'unknown_encoding', detail: expect.stringContaining('"Łódź" in windows-1250') }],
    });
  });

  test('has its accounting zeros read, and the errors of its formulas refused', async () => {
    const job = await tryOut(
      'path,total,order,note\nin/2.pdf, $ -   , -   ,\nin/1.pdf,,,#NV\nin/twin.pdf,,,Err:502',
    );
    expect(valuesIn(job)).toEqual({ 'in/2.pdf': { total: { amount: 0, currency: 'USD' }, order: 0 } });
    expect(codesOf(job)).toEqual(['3 formula_error', '4 formula_error']);
  });
});
