import { beforeAll, expect } from 'vitest';
import { useSystem } from '../support/system.ts';
import { button, folderPath, input, names, row } from './support/actions.ts';
import { expectAccessible, test, useBrowser } from './support/browser.ts';
import { addFiles, defineInvoices } from './support/workspace.ts';

const system = useSystem();
const browser = useBrowser(system);

beforeAll(async () => {
  await defineInvoices(system);
  await system.putObject('in/letter.txt', 'We confirm your order. It was sent by Coolblue on <b>Monday</b>.');
  await addFiles(system, 'in/', {
    'Zoo.txt': { vendor: 'Coolblue', status: 'new' },
    'scan 10.txt': { status: 'paid' },
    'scan 2.txt': { status: 'new' },
    'Übersicht Coolblue.txt': {},
  });
});

test('the console reads all text on request, finds what was typed, and shows why', async () => {
  const page = await browser.open('/settings');
  await input(page, 'Read the text of every document').check();
  await button(page, 'Save').click();
  await page.getByRole('dialog').waitFor();
  await system.settle();

  await page.goto(folderPath('in/'));
  await expect
    .poll(() => names(page))
    .toEqual(['letter.txt', 'scan 2.txt', 'scan 10.txt', 'Übersicht Coolblue.txt', 'Zoo.txt']);
  await page.getByRole('searchbox').fill('coolbleu');
  await page.getByText('Nothing matches “coolbleu”').waitFor();
  expect(await names(page)).toEqual(['Übersicht Coolblue.txt', 'Zoo.txt', 'letter.txt']);
  await row(page, 'letter.txt').getByText('sent by Coolblue on <b>Monday</b>').waitFor();
  expect(await page.locator('mark').allTextContents()).toEqual(['Coolblue', 'Coolblue', 'Coolblue']);
  await expectAccessible(page);
  if (process.env.SHOT) await page.screenshot({ path: process.env.SHOT });
  await button(page, 'coolblue').click();
  await expect.poll(() => page.getByRole('searchbox').inputValue()).toBe('coolblue');
});

test('a view with picked facets costs one search', async () => {
  const page = await browser.open(folderPath('in/', { picks: '{"status":["new"]}' }));
  await expect.poll(() => names(page)).toHaveLength(2);
  const [request] = await Promise.all([
    page.waitForRequest((sent) => sent.postData()?.includes('"_eq":"Coolblue"')),
    page.getByRole('group', { name: 'Vendor' }).getByText('Coolblue').click(),
  ]);
  // The files, the facets, and each of the two picked facets without its own picks.
  expect(request.postDataJSON().searches).toHaveLength(4);
  await expect.poll(() => names(page)).toEqual(['Zoo.txt']);
});
