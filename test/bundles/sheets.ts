import { expect } from 'vitest';
import { exported, imported, workbook } from '../support/sheets.ts';

/** The reader of workbooks is loaded only when one comes, and must be in the bundle then. */
export async function scenario(system) {
  await system.addFile('sheets/a.txt');
  const row = (...texts) =>
    `<row>${texts.map((text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`).join('')}</row>`;
  const book = workbook([row('path', '$attributes.box') + row('sheets/a.txt', 'Größe')]);
  expect((await imported(system.api, book)).result).toEqual({
    updated: 1,
    unchanged: 0,
    failed: 0,
    warnings: [],
  });
  await system.settle();
  const csv = await exported(system.api, { text: 'grosse', columns: ['$attributes.box'] });
  expect(csv.toString()).toContain('files,sheets/a.txt,Größe');

  const xlsx = await exported(system.api, { text: 'grosse', columns: ['$attributes.box'], format: 'xlsx' });
  const preview = await system.api.sheets.preview({ body: xlsx, contentType: 'application/octet-stream' });
  expect(preview.rows).toEqual([{ number: 2, cells: ['files', 'sheets/a.txt', 'Größe'] }]);
  const polish = Buffer.from('path,$attributes.box\nsheets/a.txt,\xa3\xf3d\x9f', 'latin1');
  const { result } = await imported(system.api, polish, { locale: 'pl', dryRun: true });
  expect(result.changes[0].changes['$attributes.box'].to).toBe('Łódź');
}
