import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { exported, finished, imported, workbook } from '../../support/sheets.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const PNG =
  'data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==';
const parts = (types) => Object.entries(types).map(([key, type]) => ({ key, name: key, type }));
const SINGLE = [
  { key: 'vendor', name: 'Supplier Name', type: 'string' },
  { key: 'status', type: 'select', options: ['new', { key: 'a;b', label: 'Paid' }] },
  { key: 'seen', type: 'date', precision: 'minute' },
  ...parts({ note: 'text', site: 'url', amount: 'number', total: 'money', paid: 'boolean', due: 'date' }),
  ...parts({ place: 'location', owner: 'delegate', link: 'file', signed: 'signature' }),
  { key: 'line', type: 'record', fields: parts({ item: 'string', net: 'number', price: 'money' }) },
];
const FIELDS = [
  ...SINGLE,
  ...SINGLE.map((field) => ({ ...field, key: `${field.key}s`, name: `${field.key}s`, multiple: true })),
];
const files = {};

const load = (body, query) => imported(system.api, body, query);
const fieldsOf = async (file) => (await system.reread(file)).fields;
const lines = async (body) =>
  (await exported(system.api, { folder: 'all/', ...body })).toString().split('\r\n');

beforeAll(async () => {
  await system.api.system.updateSettings({ body: { timeZone: 'Europe/Berlin' } });
  await system.defineSchema(FIELDS);
  for (const name of ['a', 'b', 'Müller']) files[name] = await system.addFile(`in/${name}.pdf`);
  const first = {
    ...{
      vendor: '=1+1',
      status: 'a;b',
      seen: '2026-03-31T09:30:00Z',
      note: ' "two",\r\nlines\n',
      site: 'https://example.com/?a=1;2',
    },
    ...{
      amount: -1.234,
      total: { amount: -12.5, currency: 'EUR' },
      paid: false,
      due: '2026-01-02',
      place: '-33.9,151.2',
    },
    ...{
      owner: 'all',
      link: files.a.id,
      signed: PNG,
      line: { item: '@x', net: -0.5, price: { amount: 2, currency: 'USD' } },
    },
  };
  const second = {
    ...first,
    vendor: "'-x; y ",
    status: 'new',
    note: '[1]',
    amount: 1e21,
    total: { amount: 3 },
    line: { net: 7 },
  };
  const lists = (...sets) =>
    Object.fromEntries(SINGLE.map(({ key }) => [`${key}s`, sets.map((set) => set[key])]));
  files.first = await system.addFile('all/-first', { ...first, ...lists(first, second, second) });
  files.second = await system.addFile('all/second ü', { ...second, ...lists(second) });
  await system.settle();
});

describe('export', () => {
  test('opens rightly in Excel: a byte-order mark, text as text, and negative numbers as numbers', async () => {
    expect(
      await lines({ columns: ['vendor', 'amount', 'total', 'place', 'amounts', 'vendors'], limit: 1 }),
    ).toEqual([
      '\uFEFFshare,path,vendor,amount,total,place,amounts,vendors',
      `files,all/-first,'=1+1,-1.234,EUR -12.5,"'-33.9,151.2","'-1.234; 1e+21; 1e+21","[""=1+1"",""'-x; y "",""'-x; y ""]"`,
      '',
    ]);
    expect(await lines({ text: 'nowhere' })).toEqual([
      `\uFEFFshare,path,${FIELDS.map(({ key }) => key)}`,
      '',
    ]);
  });

  test.each([
    {},
    { rowsFrom: 'lines' },
    { rowsFrom: 'vendors' },
    { rowsFrom: 'signeds' },
    { rowsFrom: 'amounts', sort: ['-amounts'] },
    { rowsFrom: 'lines', rowFilter: { net: { _gt: 0 } } },
    { rowsFrom: 'lines', columns: ['lines.item', '$size'] },
    { columns: ['lines.net', 'total.currency', 'place.lat'] },
  ])('importing the unchanged export of %j changes nothing', async (body) => {
    const job = await load(await exported(system.api, { folder: 'all/', ...body }), { locale: 'de-DE' });
    expect(job).toMatchObject({ result: { updated: 0, unchanged: 2, failed: 0 }, errors: [] });
  });

  test.each([undefined, 'lines'])(
    'an export with rowsFrom %s brings back values that were cleared',
    async (rowsFrom) => {
      const columns = FIELDS.map(({ key }) => key).filter((key) => !key.startsWith('signed'));
      await system.settle();
      const sheet = await exported(system.api, { folder: 'all/', columns, rowsFrom });
      for (const file of [files.first, files.second]) await system.change(file, { clear: columns });
      expect(await load(sheet, { locale: 'en' })).toMatchObject({ result: { updated: 2 }, errors: [] });
      for (const file of [files.first, files.second]) expect(await fieldsOf(file)).toEqual(file.fields);
    },
  );

  test('a numbered row changes its own entry and no other', async () => {
    await system.settle();
    const [header, row] = await lines({
      rowsFrom: 'lines',
      columns: ['lines'],
      rowFilter: { net: { _gt: 0 } },
    });
    await load(`${header}\n${row.replace(',7,', ',8,')}`);
    expect((await fieldsOf(files.first)).lines.map(({ net }) => net)).toEqual([-0.5, 8, 7]);
  });

  test('a large one goes up in parts, and a part that fails is written again', async () => {
    const note = 'x'.repeat(900_000);
    await system.addFile('large/file', { note, amounts: Array.from({ length: 21 }, (_, at) => at) });
    await system.settle();
    const rule = system.fail({ principal: 'jobs', operation: 'CompleteMultipartUpload' }, 1);
    const csv = await exported(system.api, { folder: 'large/', columns: ['note'], rowsFrom: 'amounts' });
    const rows = Array.from({ length: 21 }, (_, at) => `files,large/file,NOTE,${at}`);
    expect([rule.seen, csv.toString().replaceAll(note, 'NOTE').split('\r\n').slice(1, -1)]).toEqual([
      1,
      rows,
    ]);
  });
});

describe('import', () => {
  const reset = () =>
    Promise.all(
      [files.a, files.b, files.Müller].map((file) =>
        system.change(file, { clear: FIELDS.map(({ key }) => key) }),
      ),
    );
  const ROWS = [
    ['Path', ' supplier  NAME', 'Total', 'PAID', 'due'],
    ['\\in\\Müller.pdf', 'Größe €', '"€ 1.234,56"', 'Yes', '31.01.2026'],
  ];
  const sheet = (delimiter, end) => ROWS.map((row) => row.join(delimiter)).join(end);

  test.each([
    ['UTF-8', Buffer.from(sheet(',', '\n'))],
    [
      'a byte-order mark and decomposed letters',
      Buffer.from(`\uFEFF${sheet(';', '\r\n').replace('ü', 'u\u0308')}`),
    ],
    ['UTF-16 with tabs', Buffer.from(`\uFEFF${sheet('\t', '\r\n')}`, 'utf16le')],
    ['big-endian UTF-16 without a mark', Buffer.from(sheet(',', '\n'), 'utf16le').swap16()],
    ['Windows-1252', Buffer.from(sheet(';', '\r').replaceAll('€', '\x80'), 'latin1')],
    ['a title and empty rows', Buffer.from(`sep=;\n"Invoices, 2026";;\n\n${sheet(';', '\n;;;\n\n')}\n\n`)],
  ])('takes %s', async (_how, bytes) => {
    await reset();
    expect(await load(bytes)).toMatchObject({ result: { updated: 1, unchanged: 0, failed: 0 }, errors: [] });
    const { fields, origins } = await system.reread(files.Müller);
    expect(fields).toEqual({
      vendor: 'Größe €',
      total: { amount: 1234.56, currency: 'EUR' },
      paid: true,
      due: '2026-01-31',
    });
    expect(origins.vendor.source).toBe('import');
  });

  test('a column decides its own ambiguous cells, a locale decides the rest, and nothing is guessed', async () => {
    await reset();
    const unclear = 'path;amount;due\nin/a.pdf;1.234;01/02/2026\n';
    expect((await load(unclear)).errors).toMatchObject([
      { row: 2, column: 'amount', detail: expect.stringContaining('1.234 or 1234') },
      { row: 2, column: 'due', detail: expect.stringContaining('2026-02-01 or 2026-01-02') },
    ]);
    await load(unclear, { locale: 'de-DE' });
    expect(await fieldsOf(files.a)).toEqual({ amount: 1234, due: '2026-02-01' });
    await load(`${unclear}in/b.pdf;0.5;12/31/2026`);
    expect(await fieldsOf(files.a)).toEqual({ amount: 1.234, due: '2026-01-02' });
  });

  test('bad rows are reported by row and column, good ones go in, and an empty cell leaves its value', async () => {
    await reset();
    await system.change(files.a, { set: { vendor: 'Kept' } });
    const csv = [
      'id,share,path,vendor,amount,status,vendr',
      `${files.a.id},,,,1,paid`,
      '',
      ',files,in/b.pdf,Lost,2,maybe',
      ',,in/Müller.pdf,,lots',
      ',other,in/a.pdf,,3',
      ',,in/none.pdf,Acme, Ltd,4,new,x',
    ].join('\n');
    const result = { updated: 1, unchanged: 0, failed: 4, warnings: [] };
    const dry = await load(csv, { dryRun: true });
    expect(dry.result).toMatchObject({
      ...result,
      changes: [{ path: 'in/a.pdf', changes: { amount: { from: null, to: 1 } } }],
    });
    expect(await fieldsOf(files.a)).toEqual({ vendor: 'Kept' });
    const job = await load(csv);
    expect([job.result, job.errors]).toEqual([result, dry.errors]);
    expect(job.errors.map(({ row, column, code }) => `${row} ${column} ${code}`)).toEqual([
      '1 vendr unknown_field',
      '4 status unknown_option',
      '5 amount wrong_type',
      '6 path not_found',
      '7 column 8 too_many_cells',
    ]);
    expect([await fieldsOf(files.a), await fieldsOf(files.b)]).toEqual([
      { vendor: 'Kept', amount: 1, status: 'a;b' },
      {},
    ]);
    expect((await load(csv)).result).toEqual({ updated: 0, unchanged: 1, failed: 4, warnings: [] });
  });

  test('a stray byte in UTF-8 fails its own row, and no other is misread', async () => {
    const bytes = Buffer.concat([
      Buffer.from('path,vendor\nin/a.pdf,Größe\nin/b.pdf,Caf'),
      Buffer.from([0xe9]),
    ]);
    expect((await load(bytes)).errors).toMatchObject([{ row: 3, column: 'vendor', code: 'invalid_text' }]);
    expect((await fieldsOf(files.a)).vendor).toBe('Größe');
  });

  test('rows that disagree about a file are reported, not settled', async () => {
    const { errors } = await load('path,vendor\nin/b.pdf,One\nin/b.pdf,Two');
    expect(errors).toMatchObject([{ row: 3, column: 'vendor', code: 'conflicting_rows' }]);
  });

  test.each([
    ['vendor,amount\nAcme,1', '"path" or an "id"'],
    ['path,vendor\nin/a.pdf,"Acme\nin/b.pdf,Other', 'Row 2 cannot be read: a quote'],
    ['PK\x03\x04 cut short', 'damaged'],
  ])('%j fails with its cause', async (text, cause) => {
    expect(await load(text)).toMatchObject({
      status: 'failed',
      errors: [{ detail: expect.stringContaining(cause) }],
    });
  });

  test('takes a workbook from a share, with its typed numbers, dates and formatted text', async () => {
    await reset();
    const inline = (reference, text) => `<c r="${reference}" t="inlineStr"><is><t>${text}</t></is></c>`;
    const header = ['path', 'vendor', 'note', 'amount', 'due', 'seen', 'paid'].map((text, at) =>
      inline(`${'ABCDEFG'[at]}3`, text),
    );
    const data = `<row r="1"/><row r="3">${header.join('')}</row><row r="4">${inline('A4', '/in/a.pdf')}
      <c r="B4" t="s"><v>1</v></c><c r="D4"><f>1/x</f><v>1.2339999999999999858</v></c>
      <c r="E4" s="1"><v>46024</v></c><c r="F4" s="2"><v>46024.5</v></c><c r="G4" t="b"><v>0</v></c></row>`;
    const book = workbook([`<row r="1">${inline('A1', 'Read me')}</row>`, data], {
      'xl/sharedStrings.xml': '<sst><si/><si><r><t>007 </t></r><r><t>&amp; Co&#233;</t></r></si></sst>',
      'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0 &quot;days&quot;"/></numFmts>
        <cellXfs><xf numFmtId="164"/><xf numFmtId="14"/><xf numFmtId="22"/></cellXfs></styleSheet>`,
    });
    const { id } = await system.addFile('sheet.xlsx', undefined, book);
    const started = system.api.sheets.import({
      body: JSON.stringify({ fileId: id }),
      contentType: 'application/json',
    });
    expect((await finished(system.api, started)).errors).toEqual([]);
    expect(await fieldsOf(files.a)).toEqual({
      vendor: '007 & Coé',
      amount: 1.234,
      due: '2026-01-02',
      seen: '2026-01-02T11:00:00Z',
      paid: false,
    });
  });

  /** Imports one cell of a workbook into a file of its own. */
  async function loadCell(column, formatCode, content, attributes = '') {
    const file = await system.addFile(`formats/${randomUUID()}`);
    const inline = (text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`;
    const rows = `<row>${inline('path')}${inline(column)}</row>
      <row>${inline(file.path)}<c s="1" ${attributes}>${content}</c></row>`;
    const styles = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode='${formatCode}'/></numFmts>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>`;
    const { errors } = await load(workbook([rows], { 'xl/styles.xml': styles }));
    return { errors, value: (await fieldsOf(file))[column] };
  }

  test.each([
    ['total', '#,##0.00\\ [$€-407]', -1.234, { amount: -1.234, currency: 'EUR' }],
    ['total', '[$CHF-807]\\ #,##0.00', 5, { amount: 5, currency: 'CHF' }],
    ['total', '_("£"* #,##0.00_);_("£"* \\(#,##0.00\\)', 1234.5, { amount: 1234.5, currency: 'GBP' }],
    ['total', '[$-409]0.00\\ "net"', 5, { amount: 5 }],
    ['amount', '"$"#,##0.00', 1.234, 1.234],
    ['vendor', '00000', 123, '00123'],
    ['amount', '00000', 123, 123],
    ['vendor', 'hh:mm', 0.395833333333333, '09:30'],
    ['vendor', '[h]:mm', 1.25, '30:00'],
    ['seen', 'General', 46024.5, '2026-01-02T11:00:00Z'],
  ])('%s takes a number in the format %s as it is meant', async (column, format, number, value) => {
    expect(await loadCell(column, format, `<v>${number}</v>`)).toEqual({ errors: [], value });
  });

  test('a formula that was never calculated fails its row, and one that gives empty text does not', async () => {
    expect((await loadCell('amount', 'General', '<f>1+2</f><v/>')).errors).toMatchObject([
      { row: 2, column: 'amount', detail: expect.stringContaining('without its result') },
    ]);
    expect((await loadCell('amount', 'General', '<f>""</f><v/>', 't="str"')).errors).toEqual([]);
  });
});
