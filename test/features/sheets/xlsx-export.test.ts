import { read } from '@e965/xlsx';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { beforeAll, expect, test } from 'vitest';
import { codesOf, exported, finished, imported } from '../../support/sheets.ts';
import { useSystem } from '../../support/system.ts';
import { addEveryType, RESTORABLE } from './every-type.ts';

const system = useSystem();
const SHEET = 'xl/worksheets/sheet1.xml';
let files;

const xlsxOf = (body) => exported(system.api, { format: 'xlsx', folder: 'all/', sort: ['$path'], ...body });
const cellsOf = (bytes, name = 'Files') => read(bytes, { dense: true, cellNF: true }).Sheets[name]['!data'];

function edited(bytes, from, to) {
  const parts = unzipSync(bytes);
  expect(strFromU8(parts[SHEET])).toContain(from);
  return zipSync({ ...parts, [SHEET]: strToU8(strFromU8(parts[SHEET]).replace(from, to)) });
}

beforeAll(async () => {
  files = await addEveryType(system);
});

test('cells are typed, and headed by the names of their fields', async () => {
  const columns = ['code', 'amount', 'total', 'paid', 'due', 'seen', 'status', 'route', 'twin', '$size'];
  const [header, first, , , fourth] = cellsOf(await xlsxOf({ columns }));
  expect(header.map(({ v }) => v)).toEqual([
    ...['Share', 'Path', 'Article code', 'Amount', 'Total', 'Paid', 'Due', 'Seen', 'Status'],
    ...['Path (route)', 'code (twin)', 'File size'],
  ]);
  expect(first.slice(2, 9).map(({ t, w }) => `${t} ${w}`)).toEqual([
    ...['s 00417', 'n 0.125', 'n 1,846.80 EUR', 'b TRUE'],
    ...['n 2026-01-02', 'n 2026-03-31 11:30', 's New'],
  ]);
  expect(first[4].v).toBe(1846.8);
  expect([fourth[2].v, fourth[2].z, fourth[2].f]).toEqual(['=1+1', '@', undefined]);
});

test('the header is frozen and has a filter, and a select offers its options', async () => {
  const bytes = await xlsxOf({ columns: ['status', 'grade'] });
  const xml = strFromU8(unzipSync(bytes)[SHEET]);
  expect(xml).toMatch(/<pane ySplit="1"[^>]* state="frozen"/);
  expect(xml).toContain(`<autoFilter ref="A1:D${files.length + 1}"/>`);
  expect(xml).toContain('sqref="C2:C1048576"><formula1>&quot;New,Paid in full&quot;<');
  expect(xml).toContain(`sqref="D2:D1048576"><formula1>'Fieldstone options'!$A$1:$A$4<`);
  expect(cellsOf(bytes, 'Fieldstone options').map(([{ v }]) => v)).toEqual(['2', '1', 'a;b, c', '007']);
});

test.each([
  {},
  { rowsFrom: 'lines' },
  { rowsFrom: 'grades' },
  { rowsFrom: 'totals', sort: ['-totals'] },
  { rowsFrom: 'lines', columns: ['lines.kind', '$id', '$name', '$modifiedAt'] },
  { columns: ['lines.price', 'total.currency', 'place.lat', 'signed.at'] },
])('importing the unchanged workbook of %j changes nothing', async (body) => {
  const { result, errors } = await imported(system.api, await xlsxOf(body), { locale: 'de-DE' });
  expect([result, errors]).toEqual([{ updated: 0, unchanged: files.length, failed: 0, warnings: [] }, []]);
});

test('a search that finds nothing gives a workbook with its header', async () => {
  expect(
    cellsOf(await xlsxOf({ text: 'nowhere', columns: ['paid'] }))
      .flat()
      .map(({ v }) => v),
  ).toEqual(['Share', 'Path', 'Paid']);
});

test.each([undefined, 'lines'])(
  'a workbook with rowsFrom %s brings back values that were cleared',
  async (rowsFrom) => {
    await system.settle();
    const bytes = await xlsxOf({ columns: RESTORABLE, rowsFrom });
    for (const file of files) await system.change(file, { clear: RESTORABLE });
    expect((await imported(system.api, bytes, { locale: 'en-US' })).errors).toEqual([]);
    for (const file of files) {
      const { note, notes, ...others } = (await system.reread(file)).fields;
      expect({ ...others, notes }).toEqual({ ...file.fields, note: undefined });
      // A cell has one kind of line end.
      expect(note.replaceAll('\r\n', '\n')).toBe(file.fields.note.replaceAll('\r\n', '\n'));
      await system.change(file, { set: { note: file.fields.note } });
    }
  },
);

test('an amount that is typed over keeps its currency, and text that is typed over is taken', async () => {
  const file = await system.addFile('edit/a', { code: '00417', total: { amount: 12, currency: 'CAD' } });
  await system.settle();
  const bytes = await xlsxOf({ folder: 'edit/', columns: ['code', 'total'] });
  await imported(system.api, edited(edited(bytes, '<v>12</v>', '<v>1.234</v>'), '>00417<', '>417<'));
  expect((await system.reread(file)).fields).toEqual({
    code: '417',
    total: { amount: 1.234, currency: 'CAD' },
  });
});

test('text that is too long for a cell is cut with a warning, and never comes back cut', async () => {
  const note = 'long '.repeat(10_000);
  const file = await system.addFile('long/a', { note });
  await system.settle();
  const body = { format: 'xlsx', folder: 'long/', columns: ['note'] };
  const { result } = await finished(system.api, system.api.sheets.export({ body }));
  expect(result.warnings).toMatchObject([{ code: 'cut_short' }]);
  const bytes = await xlsxOf(body);
  expect(cellsOf(bytes)[1][2].v).toHaveLength(32_767);
  expect((await imported(system.api, bytes)).result.unchanged).toBe(1);
  expect(codesOf(await imported(system.api, edited(bytes, 'long long', 'short')))).toEqual(['2 cut_short']);
  expect((await system.reread(file)).fields.note).toBe(note);
});

test('a large one is written in pieces, and a piece that fails is written again', async () => {
  const amounts = Array.from({ length: 700 }, (_, at) => at);
  await system.addFile('large/a', { note: 'x'.repeat(30_000), amounts });
  await system.settle();
  const rule = system.fail({ principal: 'jobs', operation: 'PutObject' }, 1);
  const rows = cellsOf(await xlsxOf({ folder: 'large/', columns: ['note'], rowsFrom: 'amounts' })).slice(1);
  expect([rule.seen, rows.map((row) => row[3].v)]).toEqual([1, amounts]);
});
