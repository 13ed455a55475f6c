import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect } from 'vitest';
import { appendChanges } from '../../shared/core/relay/feed.ts';
import { derivedId } from '../../shared/util/ids.ts';
import { useSystem } from '../support/system.ts';
import { button, choose, folderPath, input, names, row } from './support/actions.ts';
import { expectAccessible, test, useBrowser } from './support/browser.ts';
import { addFiles, defineInvoices } from './support/workspace.ts';

const system = useSystem();
const browser = useBrowser(system);

beforeAll(() => defineInvoices(system).then(() => undefined));

async function contentOf(path) {
  const { url } = await system.api.files.download({ params: { id: (await system.lookup(path)).id } });
  return Buffer.from(await (await fetch(url)).arrayBuffer());
}

test('columns are chosen, sorted and resized, and stay so', async () => {
  await addFiles(system, 'a [b] {c,d}*/', {
    'a.txt': { total: 5 },
    'b.txt': { total: 40 },
    'sub/c.txt': { total: 1 },
  });
  const page = await browser.open(folderPath('a [b] {c,d}*/'));
  const headings = () => page.getByRole('columnheader').allTextContents();
  const widthOfVendor = async () =>
    (await page.getByRole('columnheader', { name: 'Vendor' }).boundingBox()).width;

  await expect.poll(headings).toEqual(['', 'Name', 'Vendor', 'Total', 'Status']);
  await button(page, 'Total').click();
  await button(page, 'Total').click();
  await expect.poll(() => names(page)).toEqual(['sub', 'b.txt', 'a.txt']);
  await button(page, 'Columns').click();
  await page.getByRole('checkbox', { name: 'Size' }).check();
  await page.keyboard.press('Escape');
  const before = await widthOfVendor();
  await page.getByRole('columnheader', { name: 'Vendor' }).locator('.resizer').hover();
  await page.mouse.down();
  await page.mouse.move(1100, 120);
  await page.mouse.up();
  const after = await widthOfVendor();
  expect(after).toBeGreaterThan(before + 100);

  await page.reload();
  await expect.poll(headings).toEqual(['', 'Name', 'Vendor', 'Total', 'Status', 'Size']);
  expect(await widthOfVendor()).toBe(after);
  expect(await names(page)).toEqual(['sub', 'b.txt', 'a.txt']);

  const leftOf = async (text) => (await page.getByRole('grid').getByText(text).boundingBox()).x;
  const [name, total] = [await leftOf('b.txt'), await leftOf('€40.00')];
  await page.getByRole('grid').evaluate((grid) => grid.scrollBy(25, 0));
  await expect.poll(async () => [await leftOf('b.txt'), await leftOf('€40.00')]).toEqual([name, total - 25]);
});

test('a cell is reached, edited and left with the keyboard alone', async () => {
  const [, second] = await addFiles(system, 'keys/', { 'a.txt': { vendor: 'A' }, 'b.txt': { vendor: 'B' } });
  const page = await browser.open(folderPath('keys/'));
  await page.getByRole('columnheader', { name: 'Vendor' }).waitFor();

  for (const key of ['/', 'ArrowDown', 'ArrowDown', 'ArrowRight', 'Enter']) await page.keyboard.press(key);
  await input(page.getByRole('dialog'), 'Vendor').waitFor();
  await page.keyboard.type('eta');
  await expectAccessible(page);
  await page.keyboard.press('Enter');
  await row(page, 'b.txt').getByText('Beta').waitFor();
  expect((await system.reread(second)).fields).toEqual({ vendor: 'Beta' });

  await page.getByRole('dialog').waitFor({ state: 'detached' });
  for (const key of ['ArrowUp', 'Space']) await page.keyboard.press(key);
  expect(await row(page, 'a.txt').getAttribute('aria-selected')).toBe('true');
});

test('a selection is edited, run through an automation, copied, moved, shared and deleted', async () => {
  const [first, second, third] = await addFiles(system, 'many/', {
    'a.txt': undefined,
    'b.txt': undefined,
    'c.txt': undefined,
  });
  const inputs = [{ key: 'why', name: 'Why', type: 'string', required: true }];
  const trigger = { type: 'manual', requireFiles: true, confirm: 'Really?', inputs };
  await system.api.automations.put({
    params: { key: 'note' },
    body: {
      name: 'Add a note',
      trigger,
      steps: [{ type: 'setFields', set: { vendor: '{{ inputs.why }}' } }],
    },
  });
  const guest = await system.addUser('guest');
  const page = await browser.open(folderPath('many/'));
  const dialog = page.getByRole('dialog');
  const act = async (name, prepare = async () => {}) => {
    await button(page.getByRole('toolbar'), name).click();
    await prepare();
    await button(dialog, name).click();
    await dialog.waitFor({ state: 'detached' });
  };
  const selectTwo = async () => {
    await input(page, 'Select a.txt').click();
    await input(page, 'Select b.txt').click({ modifiers: ['Shift'] });
  };

  await selectTwo();
  await button(page, 'Edit fields').click();
  await choose(input(dialog, 'A field to change'), 'Status');
  await choose(input(dialog, 'Status'), 'Paid');
  await button(dialog, 'Preview').click();
  await dialog.getByText('Would be updated').waitFor();
  expect(await dialog.getByText('Succeeded').count()).toBe(0);
  await button(dialog, 'Apply').click();
  await button(dialog, 'Done').click();
  // The menu stays open while a chosen file changes under it.
  await button(page, 'Run').click();
  await system.change(first, { set: { status: 'new' } });
  await row(page, 'a.txt').getByText('New', { exact: true }).waitFor();
  await page.getByRole('menuitem', { name: 'Add a note' }).click();
  await dialog.getByText('Really?').waitFor();
  await input(dialog, 'Why').fill('Checked');
  await button(dialog, 'Run').click();
  await expect.poll(() => dialog.getByText('Succeeded').count()).toBe(2);
  await button(dialog, 'Close').click();
  expect((await system.reread(second)).fields).toEqual({ status: 'paid', vendor: 'Checked' });
  expect((await system.reread(third)).fields).toEqual({});

  await act('Share', () => choose(input(dialog, 'With'), 'guest'));
  expect((await system.reread(first, guest)).name).toBe('a.txt');
  await act('Copy', () => input(dialog, 'Folder in files').fill('copies'));
  expect((await system.lookup('copies/b.txt')).fields.vendor).toBe('Checked');
  await selectTwo();
  await act('Move', () => input(dialog, 'Folder in files').fill('moved/2026'));
  expect((await system.reread(first)).path).toBe('moved/2026/a.txt');
  await expect.poll(() => names(page)).toEqual(['c.txt']);
  await input(page, 'Select all').click();
  await act('Delete');
  await page.getByText('No files here yet').waitFor();
});

test('a dropped file replaces another only when told to, and a large one goes in parts', async () => {
  await addFiles(system, 'drop/', { 'a.txt': undefined });
  const page = await browser.open(folderPath('drop/'));
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['Newer'], 'a.txt'));
    return transfer;
  });

  browser.expectRefusal(409);
  await page.getByRole('grid').dispatchEvent('drop', { dataTransfer });
  await page.getByText('"drop/a.txt" exists already.', { exact: true }).waitFor();
  expect(String(await contentOf('drop/a.txt'))).toBe('content of drop/a.txt');
  await expectAccessible(page);
  await button(page, 'Replace').click();
  await expect.poll(async () => String(await contentOf('drop/a.txt'))).toBe('Newer');

  const large = randomBytes(17 * 1024 * 1024);
  const lost = system.fail({ operation: 'UploadPart' }, 1);
  browser.expectRefusal(400);
  writeFileSync(join(system.folder, 'large.bin'), large);
  await page.locator('input[type=file]').setInputFiles(join(system.folder, 'large.bin'));
  await row(page, 'large.bin').waitFor();
  expect(lost.seen).toBe(1);
  expect((await contentOf('drop/large.bin')).equals(large)).toBe(true);
});

test('a folder of 10,000 files scrolls to its end with only a screenful of rows in the page', async () => {
  const { id } = await system.addFile('large/00000.txt', { vendor: 'Acme', total: 1, status: 'new' });
  await system.settle();
  // These are in search alone, which is all that the grid reads.
  const services = system.services();
  const model = await services.files.get(id);
  const copy = (_, at) => ({
    ...model,
    id: derivedId('large', at),
    path: `large/${String(at + 1).padStart(5, '0')}.txt`,
  });
  await appendChanges(services, Array.from({ length: 9999 }, copy));
  const page = await browser.open(folderPath('large/'));

  await page.getByText('10,000 items').waitFor();
  await page.getByRole('grid').press('End');
  await row(page, '09999.txt').waitFor();
  expect(await page.getByRole('row').count()).toBeLessThan(60);
  await page.getByRole('grid').evaluate((grid) => grid.scrollTo(0, grid.scrollHeight / 2));
  await row(page, '05005.txt').waitFor();
  expect(await page.getByRole('row').count()).toBeLessThan(60);

  // Rows reuse the elements of others, and each must still be in its place and act on its own file.
  const topOf = async (name) => (await row(page, name).boundingBox()).y;
  expect((await topOf('05015.txt')) - (await topOf('05005.txt'))).toBe(340);
  await input(page, 'Select 05005.txt').click();
  await page.getByRole('grid').evaluate((grid) => grid.scrollBy(0, 3400));
  await row(page, '05105.txt').waitFor();
  expect(await page.getByRole('row', { selected: true }).count()).toBe(0);
});
