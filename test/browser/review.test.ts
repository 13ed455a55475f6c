import { beforeAll, expect } from 'vitest';
import { ublInvoice } from '../features/extraction/documents.ts';
import { defineExtracted, uploadPrinted } from '../features/extraction/workspace.ts';
import { useSystem } from '../support/system.ts';
import { button, input, panel } from './support/actions.ts';
import { expectAccessible, test, useBrowser } from './support/browser.ts';

const system = useSystem();
const browser = useBrowser(system);

beforeAll(() =>
  defineExtracted(system, {
    vendor: ['string', 'invoice.seller', { name: 'Vendor' }],
    number: ['string', 'invoice.number', { name: 'Number' }],
    issued: ['date', 'invoice.date', { name: 'Issued' }],
    total: ['money', 'invoice.signedTotal', { name: 'Total' }],
    project: ['string', 'learned', { name: 'Project' }],
  }),
);

const printed = (number) =>
  `From: Acme Tools Ltd\nInvoice No: ${number}\nDate: 03/04/2026\nSite: North Pier\nOur ref: K-${number}\nGoods     1,100.00\nTotal     1,250.00`;
const word = (page, text) => page.getByRole('region', { name: 'Page 1' }).getByText(text, { exact: true });
const focused = (page) => page.evaluate(() => document.activeElement.ariaLabel);

test('a right invoice takes one key, words fill fields, and a confirmation is undone', async () => {
  await uploadPrinted(system, 'in/a.pdf', printed(1));
  await uploadPrinted(system, 'in/b.pdf', printed(2));
  const [first, second] = (await system.api.review.list({ query: { folder: 'in/' } })).items;
  const page = await browser.open('/review?folder=in/');

  await page.getByRole('img', { name: 'Picture of page 1' }).waitFor();
  await expect.poll(() => focused(page)).toBe('Issued');
  const [mark, date] = [
    await page.locator('.source').boundingBox(),
    await word(page, '03/04/2026').boundingBox(),
  ];
  expect(mark).toEqual(date);
  await expectAccessible(page);
  await page.keyboard.press('Enter');
  await page.getByRole('link', { name: second.path }).waitFor();
  expect((await system.reread(first)).fields.issued).toBe('2026-03-04');

  await input(page, 'Project').focus();
  await word(page, 'North').click();
  await word(page, 'Pier').click({ modifiers: ['Shift'] });
  await input(page, 'Total').focus();
  await word(page, '1,100.00').click();
  await page.keyboard.press('Enter');
  await page.getByText('You have confirmed 2 files.').waitFor();
  expect((await system.reread(second)).fields).toMatchObject({
    project: 'North Pier',
    total: { amount: 1100 },
  });

  await page.keyboard.press('Control+z');
  await page.getByText('Check this').waitFor();
  expect((await system.reread(second)).fields).toEqual(second.fields);
});

test('an e-invoice is shown as an invoice, and a duplicate names the earlier file', async () => {
  for (const [path, total] of [
    ['xml/a.xml', '142.80'],
    ['xml/b.xml', '142.81'],
  ]) {
    await system.putObject(path, ublInvoice({ total }));
    await system.settle();
  }
  const page = await browser.open('/review?folder=xml/');
  await page.getByRole('table', { name: 'Lines of the invoice' }).getByText('Hammer').waitFor();
  await page.getByRole('form', { name: 'Values' }).getByRole('link', { name: 'xml/a.xml' }).waitFor();
  expect(await page.locator('mark').textContent()).toBe('000123');
  await expectAccessible(page);

  await page.getByRole('link', { name: 'xml/a.xml' }).click();
  await panel(page).getByRole('article', { name: 'E-invoice' }).getByText('Hammer').waitFor();
});

test('a custom rule is made by pointing at the page', async () => {
  await uploadPrinted(system, 'rules/pointed.pdf', printed(3));
  const page = await browser.open('/templates/_new');
  await input(page, /^Name/).fill('Acme');
  await input(page, 'File to try it on').fill('pointed');
  await page.getByRole('option', { name: 'rules/pointed.pdf' }).click();
  await input(page, 'Another value').fill('ref');
  await button(page, 'Add a value').click();
  await word(page, 'K-3').click();
  await page.getByRole('table', { name: 'Values found' }).getByText('K-3').waitFor();
  await button(page, 'Save').click();
  await page.getByRole('heading', { name: 'Acme' }).waitFor();
  expect(await system.api.extraction.getTemplate({ params: { key: 'acme' } })).toMatchObject({
    keywords: ['From: Acme Tools'],
    custom: { ref: { label: 'Our ref' } },
  });
});
