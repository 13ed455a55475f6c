import { readFileSync } from 'node:fs';
import { read, utils } from '@e965/xlsx';
import { beforeAll, expect } from 'vitest';
import { useSystem } from '../support/system.ts';
import { button, choose, chooseInMenu, folderPath, input, pickFiles, row } from './support/actions.ts';
import { expectAccessible, test, useBrowser } from './support/browser.ts';
import { addFiles } from './support/workspace.ts';

const system = useSystem();
const browser = useBrowser(system);

beforeAll(async () => {
  await system.defineSchema([
    { key: 'number', name: 'Invoice number', type: 'string' },
    { key: 'total', name: 'Total', type: 'money', currency: 'EUR' },
    { key: 'city', name: 'City', type: 'string' },
    { key: 'tags', name: 'Tags', type: 'select', multiple: true, options: ['red', 'blue', 'green'] },
  ]);
});

test('the file list is exported as a workbook', async () => {
  await addFiles(system, 'out/', { 'a.txt': { number: '00417', total: 1846.8 } });
  const page = await browser.open(`${folderPath('out/')}&column=number&column=total`);
  await row(page, 'a.txt').getByText('00417').waitFor();

  const download = page.waitForEvent('download');
  await chooseInMenu(page, 'More actions', 'Export as XLSX');
  const { Sheets } = read(readFileSync(await (await download).path()));
  expect(utils.sheet_to_json(Sheets.Files)).toEqual([
    { Share: 'files', Path: 'out/a.txt', 'Invoice number': '00417', Total: 1846.8 },
  ]);
});

test("a bank's list is shown, has its columns guessed and changed, and is tried before it is written", async () => {
  const [first] = await addFiles(system, 'bank/', { 'a.txt': { number: 'INV-1' } });
  const page = await browser.open(folderPath('bank/'));
  const dialog = page.getByRole('dialog');
  const list =
    'Statement\nID;Reference;Amount;Branch\n1;INV-1;1.200,50;\xa3\xf3d\x9f\n2;INV-404;5,00;Opole\n';

  browser.expectRefusal(422);
  await chooseInMenu(page, 'More actions', 'Import a sheet…');
  await pickFiles(page, dialog.getByText('Choose a file on this computer'), [
    ['bank.csv', Buffer.from(list, 'latin1'), 'text/csv'],
  ]);
  await dialog.getByText('its encoding is unclear').waitFor();
  await input(dialog, 'Encoding').selectOption('windows-1250');
  await dialog.getByRole('table', { name: 'First rows' }).getByText('Łódź').waitFor();
  const chosen = (label) => input(dialog, label).inputValue();
  const labels = [
    ...['ID', 'Reference', 'Amount', 'Branch'].map((header) => `Read ${header} as`),
    "Find each row's file by",
  ];
  expect(await Promise.all(labels.map(chosen))).toEqual(['', 'number', 'total', '', 'number']);
  await input(dialog, 'Read Branch as').selectOption('City');
  await expectAccessible(page);

  await button(dialog, 'Preview').click();
  await dialog
    .getByRole('table', { name: 'Errors' })
    .getByText('No file has the Invoice number "INV-404"')
    .waitFor();
  expect((await system.reread(first)).fields).toEqual({ number: 'INV-1' });
  await button(dialog, 'Import').click();
  await button(dialog, 'Undo').waitFor();
  expect((await system.reread(first)).fields).toEqual({
    number: 'INV-1',
    total: { amount: 1200.5, currency: 'EUR' },
    city: 'Łódź',
  });
});

test('a bulk edit of a multiple field starts on Add, and its preview begins with what would be lost', async () => {
  await addFiles(system, 'tagged/', { 'a.txt': { tags: ['red', 'blue'] }, 'b.txt': { tags: ['green'] } });
  const page = await browser.open(folderPath('tagged/'));
  const dialog = page.getByRole('dialog');
  await row(page, 'b.txt').waitFor();
  await input(page, 'Select all').click();
  await button(page, 'Edit fields').click();
  await choose(input(dialog, 'A field to change'), 'Tags');
  const mode = input(dialog, 'What to do with Tags');
  expect(await mode.inputValue()).toBe('append');

  await mode.selectOption('Set to');
  await choose(input(dialog, 'Tags'), 'green');
  await input(dialog, 'Tags').blur();
  await button(dialog, 'Preview').click();
  await dialog.getByText('2 values would be lost').waitFor();
  expect(await dialog.getByRole('table').first().locator('tbody').textContent()).toMatch(
    /^tagged\/a.txtTagsred.*blue$/,
  );
  await expectAccessible(page);
});
