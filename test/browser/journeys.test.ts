import { readFileSync } from 'node:fs';
import { beforeAll, expect } from 'vitest';
import { useSystem } from '../support/system.ts';
import {
  button,
  choose,
  chooseInMenu,
  fieldIn,
  folderPath,
  input,
  names,
  panel,
  pickFiles,
  row,
  savePanel,
  submit,
} from './support/actions.ts';
import { expectAccessible, test, useBrowser } from './support/browser.ts';
import { addFiles, defineInvoices } from './support/workspace.ts';

const system = useSystem();
const browser = useBrowser(system);

beforeAll(() => defineInvoices(system).then(() => undefined));

test('an admin defines a field, sees what promoting it would do, and promotes it', async () => {
  const [paid] = await addFiles(system, 'define/', { 'paid.txt': { status: 'paid' } });
  const page = await browser.open('/schema');
  const dialog = page.getByRole('dialog');

  await button(page, 'New field').click();
  await input(dialog, /^Name/).fill('Cost centre');
  await input(dialog, 'Type').selectOption('Select');
  await choose(input(dialog, 'Add to categories'), 'Invoice');
  await input(dialog, /^Name/).press('Enter');
  await input(page, 'New option').fill('Studio\nSales');
  await input(page, 'New option').press('Enter');
  expect(await input(page, 'Who may edit it').inputValue()).toBe('everyone');
  await input(page, 'Change or clear: everyone').selectOption('–');
  await expectAccessible(page);

  // Leaving at once loses nothing, and neither does reviewing at once.
  await page.getByRole('link', { name: /^Status/ }).click();
  await button(page, 'Remove paid').click();
  await button(page, 'Review and promote').click();
  await dialog.getByText('This would flag 1 file').waitFor();
  await expectAccessible(page);
  await input(dialog, 'Promote Status').uncheck();
  await button(dialog, 'Promote').click();
  await page.getByText('Version 2 of the schema is in force').waitFor();

  const { fields } = await system.api.schema.get();
  expect(fields.at(-1)).toEqual({
    ...{ key: 'cost_centre', name: 'Cost centre', type: 'select', options: ['Studio', 'Sales'] },
    permissions: [{ subject: 'everyone', allow: ['show', 'write', 'append'] }],
  });
  expect(fields.find(({ key }) => key === 'status').options).toHaveLength(2);
  await page.goto(folderPath('define/', { file: paid.id }));
  await fieldIn(page, 'Cost centre').waitFor();
  await system.api.schema.discardDraft();
});

test('someone uploads a file, edits it in the panel and in the grid, and finds it again', async () => {
  await addFiles(system, 'upload/', { 'other.txt': { vendor: 'Globex', total: 900, status: 'paid' } });
  const page = await browser.open(folderPath('upload/'));

  await pickFiles(page, button(page, 'Upload'), [['100% März #1.txt', 'Thank you for your order.']]);
  await page.getByRole('grid').getByText('100% März #1.txt').click();
  await panel(page).getByText('Thank you for your order.').waitFor();
  await input(page, 'Vendor').fill('Acme');
  await input(page, 'Total').fill('1,250.5');
  await panel(page).getByText('2 unsaved changes: Vendor, Total').waitFor();
  await expectAccessible(page);
  await savePanel(page);
  await button(page, 'Close the file').click();

  await row(page, '100% März #1.txt').getByRole('gridcell').nth(4).dblclick();
  await page.getByRole('option', { name: 'New' }).click();
  await row(page, '100% März #1.txt').getByText('New').waitFor();
  expect((await system.lookup('upload/100% März #1.txt')).fields).toEqual({
    vendor: 'Acme',
    total: { amount: 1250.5, currency: 'EUR' },
    status: 'new',
  });

  await page.getByRole('searchbox').fill('acme');
  await expect.poll(() => names(page)).toEqual(['100% März #1.txt']);
  await button(page, 'Clear the search').click();
  await page.getByRole('group', { name: 'Status' }).getByText('Paid').click();
  await expect.poll(() => names(page)).toEqual(['other.txt']);
  await page.getByRole('group', { name: 'Status' }).getByText('New').click();
  await expect.poll(() => names(page)).toHaveLength(2);

  await button(page, 'Filter').click();
  await button(page, 'Add condition').click();
  await choose(input(page, 'Field'), 'Total');
  await input(page, 'Value').fill('1000');
  await expect.poll(() => names(page)).toEqual(['100% März #1.txt']);
  await page.reload();
  await expect.poll(() => names(page)).toEqual(['100% März #1.txt']);
  expect(await input(page, 'Value').inputValue()).toBe('1000');
  await expectAccessible(page);

  await chooseInMenu(page, 'More actions', 'Save as a view…');
  await input(page.getByRole('dialog'), /^Name/).fill('Large ones');
  await button(page.getByRole('dialog'), 'Save').click();
  await page.getByRole('link', { name: 'All files' }).click();
  await page.getByRole('link', { name: 'Large ones' }).click();
  await expect.poll(() => names(page)).toEqual(['100% März #1.txt']);
});

test('a bookkeeper totals line items, downloads them as CSV, and charts them', async () => {
  await addFiles(system, 'export/', {
    'a.txt': {
      vendor: 'Acme',
      total: 30.3,
      lines: [
        { item: 'Paper', net: 10.1 },
        { item: 'Ink, black', net: 20.2 },
      ],
    },
    'b.txt': { vendor: 'Globex', total: 5, lines: [{ item: 'Tape', net: 5 }] },
  });
  const page = await browser.open(folderPath('export/'));

  await page.getByRole('radiogroup', { name: 'Show as' }).getByTitle('Table').click();
  await choose(input(page, 'A row for each'), 'Lines');
  await page.getByText('3 rows').waitFor();
  await expect
    .poll(() => page.locator('tfoot td').allTextContents())
    .toEqual(['Total', '', '€35.30', '', '', '35.3']);
  await expectAccessible(page);

  const download = page.waitForEvent('download');
  await button(page, 'Download CSV').click();
  const lines = readFileSync(await (await download).path(), 'utf8')
    .trim()
    .split('\r\n');
  expect(lines).toHaveLength(4);
  expect(lines[0]).toMatch(/^share,path,vendor,.*lines\.item,lines\.net$/);
  expect(lines[2]).toMatch(/^files,export\/a\.txt,Acme,.*"Ink, black",20\.2$/);

  await page.getByRole('radiogroup', { name: 'Show as' }).getByTitle('Chart').click();
  await expect
    .poll(() => page.locator('.bars tr').allTextContents())
    .toEqual(['Acme€30.301 file', 'Globex€5.001 file']);
  await expectAccessible(page);
});

test("a saved view's filter of rows holds for the table, its totals and its CSV", async () => {
  const lines = (...nets) => nets.map((net) => ({ item: 'Paper', net }));
  await addFiles(system, 'small/', {
    'a.txt': { total: 50.3, lines: lines(0.1, 0.2, 50) },
    'b.txt': { total: 70, lines: lines(70) },
  });
  const body = { name: 'Small lines', share: 'files', folder: 'small/', columns: ['total'] };
  await system.api.views.put({
    params: { key: 'small' },
    body: { ...body, rowsFrom: 'lines', rowFilter: { net: { _lt: 1 } } },
  });
  const page = await browser.open('/files');
  const totals = () => page.locator('tfoot td').allTextContents();

  await page.getByRole('link', { name: 'Small lines' }).click();
  await page.getByText('2 rows').waitFor();
  await expect.poll(totals).toEqual(['Total', '€50.30', '', '0.3']);
  const download = page.waitForEvent('download');
  await button(page, 'Download CSV').click();
  expect(readFileSync(await (await download).path(), 'utf8').match(/Paper,[\d.]+/g)).toEqual([
    'Paper,0.1',
    'Paper,0.2',
  ]);

  await input(page, 'Value').fill('60');
  await expect.poll(totals).toEqual(['Total', '€50.30', '', '50.3']);
  await chooseInMenu(page, 'More actions', 'Update this view…');
  await submit(page, 'Save');
  expect((await system.api.views.get({ params: { key: 'small' } })).rowFilter).toEqual({ net: { _lt: 60 } });
});

test('a saved view keeps its chart, except for those who may not see its field', async () => {
  await addFiles(system, 'charted/', { 'a.txt': { total: 5, status: 'paid' } });
  const page = await browser.open(folderPath('charted/', { mode: 'chart', sum: 'total', by: 'status' }));

  await chooseInMenu(page, 'More actions', 'Save as a view…');
  await input(page.getByRole('dialog'), /^Name/).fill('By status');
  await input(page.getByRole('dialog'), /^Share it/).check();
  await submit(page, 'Save');
  await page.getByRole('link', { name: 'All files' }).click();
  await page.getByRole('link', { name: 'By status' }).click();
  await expect.poll(() => page.locator('.bars tr').allTextContents()).toEqual(['Paid€5.001 file']);

  const intern = await system.addUser('ivo', { groups: ['interns'] });
  const seen = (await intern.views.list()).items.find(({ name }) => name === 'By status');
  expect(seen.notices.map(({ detail }) => detail)).toContainEqual(
    expect.stringMatching(/^The chart was left out/),
  );
  expect(JSON.stringify(seen)).not.toContain('total');
});

test('an import is previewed with its errors, applied, and undone', async () => {
  const [first, second] = await addFiles(system, 'import/', {
    'a.txt': { vendor: 'Old' },
    'b.txt': undefined,
  });
  const page = await browser.open(folderPath('import/'));
  const dialog = page.getByRole('dialog');

  await chooseInMenu(page, 'More actions', 'Import a sheet…');
  const sheet = 'path;Vendor;Status\r\nimport/a.txt;Müller;Paid\r\nimport/b.txt;Acme;Lost\r\n';
  await pickFiles(page, dialog.getByText('Choose a file on this computer'), [
    ['values.csv', sheet, 'text/csv'],
  ]);
  await button(dialog, 'Preview').click();
  await dialog.getByRole('table', { name: 'Changes' }).getByText('Vendor: Old → Müller').waitFor();
  expect(await dialog.getByRole('table', { name: 'Errors' }).textContent()).toMatch(
    /Row 3, Status.*"Lost" is not an option/,
  );
  expect((await system.reread(first)).fields).toEqual({ vendor: 'Old' });
  await expectAccessible(page);

  await button(dialog, 'Import').click();
  await button(dialog, 'Undo').waitFor();
  expect((await system.reread(first)).fields).toEqual({ vendor: 'Müller', status: 'paid' });
  expect((await system.reread(second)).fields).toEqual({});
  await button(dialog, 'Undo').click();
  await expect.poll(async () => (await system.reread(first)).fields).toEqual({ vendor: 'Old' });
});

test('an admin builds an automation, tries it, sees its run, and asks why it skipped a file', async () => {
  const [elsewhere] = await addFiles(system, 'trial/', { 'sample.txt': undefined });
  const page = await browser.open('/automations');
  const dialog = page.getByRole('dialog');

  await page.getByRole('link', { name: 'New automation' }).click();
  await input(page, /^Name/).fill('Stamp arrivals');
  await input(page, 'Path').fill('arrivals/**');
  await chooseInMenu(page, 'Add a step', 'Set fields');
  await choose(input(page, 'Set: add a field'), 'Status');
  await choose(input(page, 'Status'), 'New');
  await chooseInMenu(page, 'Add a step', 'Run a script');
  await page
    .getByRole('textbox', { name: 'Code' })
    .fill('console.log("Saw", file.name); file.fields.vendor = "Unknown";');
  await expectAccessible(page);

  await button(page, 'Dry run').click();
  await input(dialog, 'On the file').fill('trial/sam');
  await page.getByRole('option', { name: 'trial/sample.txt' }).click();
  await button(dialog, 'Try it').click();
  await dialog.getByText('Vendor: Unknown').waitFor();
  expect((await system.reread(elsewhere)).fields).toEqual({});
  await button(dialog, 'Cancel').click();

  await button(page, 'Save').click();
  await page.getByRole('tab', { name: 'Runs' }).click();
  await system.putObject('arrivals/new.txt');
  await page.locator('summary', { hasText: /Succeeded.*arrivals\/new\.txt/ }).click();
  expect(await page.getByRole('log').textContent()).toContain('Saw new.txt');
  expect((await system.lookup('arrivals/new.txt')).fields).toEqual({ status: 'new', vendor: 'Unknown' });
  await expectAccessible(page);

  await page.goto(folderPath('trial/', { file: elsewhere.id }));
  await page.getByRole('tab', { name: 'Runs' }).click();
  await choose(input(panel(page), 'Automation'), 'Stamp arrivals');
  await panel(page).getByText('It does not apply to this file.').waitFor();
  await panel(page).getByText('arrivals/**').waitFor();
});

test('a restricted user sees only their folders and fields, and changes only what they may', async () => {
  const [file] = await addFiles(system, 'team/interns/', {
    'task.txt': { vendor: 'Acme', total: 777, status: 'new', remarks: ['First'] },
  });
  await addFiles(system, 'team/board/', { 'minutes.txt': { vendor: 'Secret Ltd' } });
  const { token } = await system.addUser('ines', {
    groups: ['interns'],
    grants: { 'team/interns/': 'write' },
  });
  const page = await browser.open('/files', { link: `&as=ines:${token}` });

  await chooseInMenu(page, /^Account/, 'ines');
  await button(page, 'Account: ines').waitFor();
  await expect.poll(() => names(page)).toEqual(['task.txt']);
  await page.getByRole('link', { name: 'team', exact: true }).click();
  await page.getByRole('link', { name: 'interns', exact: true }).click();
  await page.getByRole('grid').getByText('task.txt').click();
  await fieldIn(page, 'Status').getByRole('img', { name: 'Read-only' }).waitFor();
  expect(await page.locator('body').textContent()).not.toMatch(/Total|777|board|Secret|Schema|Automations/);
  expect(await fieldIn(page, 'Status').locator('input').count()).toBe(0);

  await fieldIn(page, 'Remarks').getByText('Add only').waitFor();
  await input(page, 'Remarks').fill('Second');
  await input(page, 'Vendor').fill('Acme Ltd');
  await expectAccessible(page);
  await savePanel(page);
  expect((await system.reread(file)).fields).toMatchObject({
    vendor: 'Acme Ltd',
    remarks: ['First', 'Second'],
    total: { amount: 777 },
  });

  await page.goto('/schema');
  await page.getByText('This is for admins').waitFor();
});
