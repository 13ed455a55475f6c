import { beforeAll, describe, expect, test } from 'vitest';
import { soffice, useLibreOffice } from '../../support/libreoffice.ts';
import { exported, imported } from '../../support/sheets.ts';
import { useSystem } from '../../support/system.ts';
import { addEveryType } from './every-type.ts';
import { addCellFiles, CELL_BOOK, expectCells, expectLayout, LAYOUT_BOOK } from './shown.ts';

const saveAs = useLibreOffice();
const AS_CSV = 'csv:Text - txt - csv (StarCalc):44,34,76';

describe.skipIf(!soffice)('an export that LibreOffice has saved again', () => {
  const system = useSystem();
  const exports = {};
  let files;

  beforeAll(async () => {
    files = await addEveryType(system);
    for (const rowsFrom of [undefined, 'lines', 'totals']) {
      const body = { format: 'xlsx', folder: 'all/', sort: ['$path'], rowsFrom };
      exports[`${rowsFrom ?? 'files'}.xlsx`] = await exported(system.api, body);
    }
  });

  test.each([
    ['xlsx', 'en-US'],
    ['xlsx', 'de-DE'],
    ['ods', 'en-US'],
    ['ods', 'de-DE'],
  ])('as %s under %s imports with no change', async (format, locale) => {
    for (const bytes of Object.values(await saveAs(exports, format, locale))) {
      const { result, errors } = await imported(system.api, bytes, { dryRun: true });
      const unchanged = { updated: 0, unchanged: files.length, failed: 0, warnings: [], changes: [] };
      expect([result, errors]).toEqual([unchanged, []]);
    }
  });

  test.each([
    ['en-US', '0.125,"1,846.80 EUR"'],
    ['de-DE', '"0,125","1.846,80 EUR"'],
  ])('shows its numbers in the way of %s', async (locale, shown) => {
    const saved = await saveAs({ 'files.xlsx': exports['files.xlsx'] }, AS_CSV, locale);
    expect(saved['files.xlsx'].toString()).toContain(shown);
  });

  test.each(['en-US', 'de-DE'])(
    'from a CSV under %s has its spoiled codes and numbers left alone',
    async (locale) => {
      const filter = { code: { _in: ['00417', '1.10', '12345678901234567890', '1e5'] } };
      const csv = await exported(system.api, { filter, columns: ['code'] });
      const numbers = await exported(system.api, { filter: { amount: { _eq: 0.125 } }, columns: ['amount'] });
      const saved = await saveAs({ 'codes.csv': csv, 'numbers.csv': numbers }, 'ods', locale);
      const jobs = await Promise.all(
        Object.values(saved).map((bytes) => imported(system.api, bytes, { dryRun: true })),
      );
      expect(jobs).toMatchObject(Array(2).fill({ result: { updated: 0, failed: 0 } }));
      expect(jobs[0].result.warnings).toContainEqual(
        expect.objectContaining({
          code: 'changed_by_spreadsheet',
          detail: expect.stringContaining('"00417"'),
        }),
      );
    },
  );
});

describe.skipIf(!soffice)('a workbook that LibreOffice has saved', () => {
  const system = useSystem();
  beforeAll(() => addCellFiles(system));

  test.each(['xlsx', 'xls', 'ods'])('as %s gives what it shows', async (format) => {
    const saved = await saveAs({ 'cells.xlsx': CELL_BOOK, 'layout.xlsx': LAYOUT_BOOK }, format);
    expectLayout(await imported(system.api, saved['layout.xlsx'], { dryRun: true }));
    expectCells(await imported(system.api, saved['cells.xlsx'], { dryRun: true }));
  });
});
