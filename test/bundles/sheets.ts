import { expect } from 'vitest';
import { exported, imported, workbook } from '../support/sheets.ts';

/** The reader of workbooks is loaded only when one comes, and must be in the bundle then. */
export async function scenario(system) {
  await system.addFile('sheets/a.txt');
  const row = (...texts) =>
    `<row>${texts.map((text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`).join('')}</row>`;
  const book = workbook([row('path', '$attributes.box') + row('sheets/a.txt', 'Größe')]);
  expect((await imported(system.api, book)).result).toEqual({ updated: 1, unchanged: 0, failed: 0 });
  await system.settle();
  const csv = await exported(system.api, { text: 'grosse', columns: ['$attributes.box'] });
  expect(csv.toString()).toContain('files,sheets/a.txt,Größe');
}
