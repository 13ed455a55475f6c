import { randomBytes } from 'node:crypto';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { beforeAll, expect, test } from 'vitest';
import { book, codesOf, imported, workbook } from '../../support/sheets.ts';
import { useSystem } from '../../support/system.ts';
import { addCellFiles, CELL_BOOK, expectCells, expectLayout, LAYOUT_BOOK, valuesIn } from './shown.ts';

const system = useSystem();
const tryOut = (body, query) => imported(system.api, body, { dryRun: true, ...query });
const text = (content) => `<c t="inlineStr"><is><t>${content}</t></is></c>`;

function ods(rows) {
  const content = `<office:document-content><table:table table:name="S">${rows}</table:table></office:document-content>`;
  return zipSync({ 'META-INF/manifest.xml': strToU8('<manifest/>'), 'content.xml': strToU8(content) });
}

beforeAll(() => addCellFiles(system));

test('a cell gives what it shows', async () => expectCells(await tryOut(CELL_BOOK)));

test('merged cells, further sheets and hidden rows are read, and the result names them', async () =>
  expectLayout(await tryOut(LAYOUT_BOOK)));

test('hidden rows can be left out, and one sheet chosen', async () => {
  const visible = await tryOut(LAYOUT_BOOK, { skipHidden: true, sheet: 'january' });
  expect(Object.keys(valuesIn(visible))).toEqual(['cells/0', 'cells/2']);
  expect(visible.result.warnings.at(-1).detail).toContain('hides row 4. Hidden rows were left out');
  expect(Object.keys(valuesIn(await tryOut(LAYOUT_BOOK, { sheet: 'Old' })))).toEqual(['cells/5']);
  expect((await tryOut(LAYOUT_BOOK, { sheet: 'March' })).errors[0].detail).toContain('"Staff", "January"');
});

test('two sheets that disagree about a file change nothing', async () => {
  const job = await tryOut(
    book({
      A: [
        ['path', 'net'],
        ['cells/0', 1],
      ],
      B: [
        ['path', 'net'],
        ['cells/0', 2],
      ],
    }),
  );
  expect(job.errors).toMatchObject([{ sheet: 'B', row: 2, detail: expect.stringContaining('Row 2 of "A"') }]);
});

test('a header of two rows is no row, a cell merged sideways stays in its column, and a note is named', async () => {
  const rows = [
    ['path', 'vendor', 'department'],
    [null, null, null, 'x'],
    ['cells/0', 'Acme', 'covered', 'ask Ann'],
  ];
  const job = await tryOut(book({ A: { rows, merges: ['A1:A2', 'B1:B2', 'C1:C2', 'B3:C3'] } }));
  expect([valuesIn(job), job.errors]).toEqual([{ 'cells/0': { vendor: 'Acme' } }, []]);
  expect(job.result.warnings).toMatchObject([{ code: 'cells_without_header' }]);
});

test('the locale settles the marks in a shown number, and a sign that only it can place', async () => {
  const bytes = book({
    A: [
      ['path', 'vendor', 'total'],
      ['cells/0', [1234.5, '#,##0.00'], [5, '0\\ "kr."']],
    ],
  });
  expect(valuesIn(await tryOut(bytes, { locale: 'da-DK' }))).toEqual({
    'cells/0': { vendor: '1.234,50', total: { amount: 5, currency: 'DKK' } },
  });
});

test.each(['book/', ''])('a workbook whose parts are in %j is read', async (folder) => {
  const parts = Object.entries(unzipSync(CELL_BOOK)).map(([name, bytes]) => [
    name.replace(/^xl\//, folder),
    strToU8(strFromU8(bytes).replace(/(?<=["/])xl\//g, folder)),
  ]);
  expectCells(await tryOut(zipSync(Object.fromEntries(parts))));
});

test.each(['xlsb', 'biff8', 'ods'])('the format %s is read', async (format) => {
  const bytes = book(
    {
      A: [
        ['path', 'vendor', 'due'],
        ['cells/0', 'Łódź', [46112, 'm/d/yy']],
      ],
    },
    format,
  );
  expect(valuesIn(await tryOut(bytes))).toEqual({ 'cells/0': { vendor: 'Łódź', due: '2026-03-31' } });
});

test('letters that are written by their number, and formats that are named by theirs, are read', async () => {
  const rows = `<row>${['path', 'vendor', 'department', 'total'].map(text).join('')}</row>
    <row>${text('cells/0')}${text('&#128512;')}<c t="str"><f>A1</f><v>Gr&#246;&#223;e</v></c><c s="1"><v>2.345</v></c></row>`;
  const styles = '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="44"/></cellXfs></styleSheet>';
  expect(valuesIn(await tryOut(workbook([rows], { 'xl/styles.xml': styles })))).toEqual({
    'cells/0': { vendor: '😀', department: 'Größe', total: { amount: 2.35, currency: 'EUR' } },
  });
});

test('a link or a merge over the whole sheet costs nothing', async () => {
  const rows = `<row>${text('path')}${text('vendor')}</row><row>${text('cells/0')}${text('Acme')}</row>`;
  const ranges = `<mergeCells><mergeCell ref="B2:XFD1048576"/></mergeCells>
    <hyperlinks><hyperlink ref="A1:XFD1048576" location="A1"/></hyperlinks>`;
  const sheet = `<worksheet><sheetData>${rows}</sheetData>${ranges}</worksheet>`;
  const job = await tryOut(workbook([''], { 'xl/worksheets/sheet1.xml': sheet }));
  expect(valuesIn(job)).toEqual({ 'cells/0': { vendor: 'Acme' } });
});

test.each([
  [
    'too large once unpacked',
    () => {
      const bytes = Buffer.from(zipSync({ 'xl/workbook.xml': randomBytes(300_000) }));
      bytes.writeUInt32LE(200 * 1024 * 1024, bytes.lastIndexOf('PK\x01\x02') + 24);
      return bytes;
    },
  ],
  [
    'over 3,000,000 cells',
    () =>
      ods(`<table:table-row table:number-rows-repeated="1000000">
    <table:table-cell table:number-columns-repeated="1000"><text:p>x</text:p></table:table-cell></table:table-row>`),
  ],
  ['damaged', () => ods('<table:table-row>')],
  ['damaged', () => CELL_BOOK.subarray(0, 2000)],
  ['no workbook', () => zipSync({ 'word/document.xml': strToU8('<document/>') })],
])('a workbook that cannot be read fails with "%s"', async (cause, make) => {
  const job = await tryOut(make());
  expect([job.status, codesOf(job)]).toEqual(['failed', ['undefined unreadable_sheet']]);
  expect(job.errors[0].detail).toContain(cause);
});
