import { beforeAll, expect } from 'vitest';
import { addUnversionedShare, contentsOf, download, passTime } from '../support/files.ts';
import { useSystem } from '../support/system.ts';
import {
  button,
  chooseInMenu,
  folderPath,
  names,
  panel,
  pickFiles,
  row,
  submit,
  visit,
} from './support/actions.ts';
import { expectAccessible, test, useBrowser } from './support/browser.ts';
import { addFiles, defineInvoices } from './support/workspace.ts';

const system = useSystem();
const browser = useBrowser(system);
beforeAll(() => defineInvoices(system).then(() => undefined));

test('a delete is undone from its notice, and the trash restores and removes', async () => {
  const [file, other] = await addFiles(system, 'bin/', {
    'a.txt': { vendor: 'Acme' },
    'b.txt': undefined,
    'c.txt': undefined,
  });
  const page = await browser.open(folderPath('bin/', { file: file.id }));
  await chooseInMenu(page, 'File actions', 'Delete…');
  await page.getByText('stays in the trash for 30 days').waitFor();
  await submit(page, 'Delete');
  await expect.poll(() => names(page)).toEqual(['b.txt', 'c.txt']);
  await button(page, 'Undo').click();
  await expect.poll(() => names(page)).toEqual(['a.txt', 'b.txt', 'c.txt']);

  for (const { id } of [file, other]) await system.api.files.delete({ params: { id } });
  await system.addFile(file.path, undefined, 'takes the name');
  await visit(page, 'Trash');
  await row(page, 'b.txt').waitFor();
  await expectAccessible(page);
  browser.expectRefusal(409);
  await button(page, 'Restore a.txt').click();
  await submit(page, 'Restore');
  expect(await system.reread(file)).toMatchObject({
    path: 'bin/a (restored).txt',
    fields: { vendor: 'Acme' },
  });
  await button(page, 'Remove b.txt for good').click();
  await submit(page, 'Remove for good');
  await page.getByText('The trash is empty').waitFor();
});

test('an upload keeps both, and an old version is previewed and restored', async () => {
  const [file] = await addFiles(system, 'both/', { 'a.txt': undefined, 'a (2).txt': undefined });
  await system.addFile(file.path, undefined, 'second');
  const page = await browser.open(folderPath('both/', { file: file.id }));
  await panel(page).getByRole('tab', { name: 'Versions' }).click();
  const oldest = panel(page).getByRole('listitem').nth(1);
  await button(oldest, 'Preview this version').click();
  await page.getByRole('dialog').getByText('content of both/a.txt').waitFor();
  await page.keyboard.press('Escape');
  await button(oldest, 'Restore…').click();
  await submit(page, 'Restore');
  await expect.poll(() => panel(page).getByRole('listitem').count()).toBe(3);
  expect(await download(system.api, file)).toBe('content of both/a.txt');

  browser.expectRefusal(409);
  await pickFiles(page, button(page, 'Upload'), [['a.txt', 'mine']]);
  await button(page, 'Keep both').waitFor();
  await button(page, 'Keep both').click();
  await expect.poll(() => names(page)).toContain('a (3).txt');
  expect(await contentsOf(system.api, await system.lookup('both/a (3).txt'))).toEqual(['mine']);
});

test('earlier values are taken with one click', async () => {
  const [file] = await addFiles(system, 'offer/', { 'a.txt': { vendor: 'Acme' } });
  await system.deleteObject(file.path);
  await passTime(system);
  const next = await system.addFile(file.path, undefined, 'other content');
  const page = await browser.open(folderPath('offer/', { file: next.id }));
  await button(panel(page), 'Take the values of offer/a.txt').waitFor();
  await button(panel(page), 'Take the values of offer/a.txt').click();
  await expect.poll(() => system.reread(next)).toMatchObject({ fields: { vendor: 'Acme' }, flags: [] });
});

test('on a bucket without versions, the delete says so first', async () => {
  await addUnversionedShare(system, 'plain');
  await system.putObject('a.txt', 'plain', { Bucket: 'plain' });
  const { id } = await system.lookup('a.txt', 'plain');
  const page = await browser.open(folderPath('', { share: 'plain', file: id }));
  await chooseInMenu(page, 'File actions', 'Delete…');
  await page.getByText('What is deleted cannot be brought back').waitFor();
  await page.close();
  await system.hurry();
  // The construct that the tests synthesize declares no such bucket.
  for (const need of system.needs) if (need.includes(':::plain')) system.needs.delete(need);
});
