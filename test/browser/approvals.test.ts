import { join } from 'node:path';
import { expect } from 'vitest';
import { invoiceNumbered, invoicePdf, totalOf } from '../../local/sample/invoices.ts';
import { automating } from '../support/automations.ts';
import { useSystem } from '../support/system.ts';
import { button, choose, folderPath, input, panel, pickFiles, submit, visit } from './support/actions.ts';
import { expectAccessible, PHONE, test, useBrowser } from './support/browser.ts';

const system = useSystem();
const browser = useBrowser(system);
const { sentMail, pathsIn } = automating(system);

const INVOICES = Array.from({ length: 60 }, (_, index) => invoiceNumbered(index, Date.UTC(2026, 2, 1)));
const [FIRST, SECOND] = INVOICES.filter((invoice) => totalOf(invoice).amount > 1000);
const SMALL = INVOICES.find((invoice) => totalOf(invoice).amount < 1000);

async function inspect(page, name) {
  await expectAccessible(page);
  const tooWide = await page
    .locator('main, .page')
    .evaluateAll((all) => all.some((box) => box.scrollWidth > box.clientWidth + 1));
  expect([name, tooWide]).toEqual([name, false]);
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `approvals-${name}.png`) });
}

test('from an empty workspace: a recipe, three invoices, and only the one that Carla approves is filed', async () => {
  const admin = await browser.open('/people');
  const dialog = admin.getByRole('dialog');
  await button(admin, 'New user').click();
  await input(dialog, /^Name/).fill('Carla');
  await input(dialog, 'Email').fill('carla@example.com');
  await submit(admin, 'Save');

  await visit(admin, 'Automations');
  await button(admin, /^Approve large invoices/).click();
  await choose(input(dialog, /^Ask/), 'Carla');
  await inspect(admin, 'recipe');
  await submit(admin, 'Create and switch on');
  await admin.getByText('invoices/example.pdf becomes invoices/approved/example.pdf').waitFor();
  expect(await admin.getByRole('group', { name: 'Warnings' }).count()).toBe(0);
  await inspect(admin, 'editor');

  await visit(admin, 'invoices');
  const pdfs = Object.entries({ 'wrong.pdf': FIRST, 'right.pdf': SECOND, 'small.pdf': SMALL }).map(
    async ([name, invoice]) => [name, await invoicePdf(invoice), 'application/pdf'],
  );
  await pickFiles(admin, button(admin, 'Upload').first(), await Promise.all(pdfs));
  await expect.poll(async () => (await sentMail()).length, { timeout: 60_000 }).toBe(2);

  // Carla follows the link in her mail, on a phone.
  const { text } = (await sentMail()).find(({ subject }) => subject === 'Please approve wrong.pdf');
  const { token } = await system.api.tokens.create({ body: { user: 'carla', name: 'Phone' } });
  const carla = await browser.open(new URL(/http\S+/.exec(text)[0]).pathname, { token, viewport: PHONE });
  await carla.getByText(/^May we pay wrong.pdf\?/).waitFor();
  await carla.getByLabel('Values').getByText(totalOf(FIRST).amount.toLocaleString('en-US')).waitFor();
  await carla.locator('.preview canvas').first().waitFor();
  await carla.getByRole('link', { name: 'Notifications: 1 unread' }).waitFor();
  await inspect(carla, 'phone');
  await input(carla, 'Comment').fill('We never ordered this.');
  await inspect(carla, 'phone-deciding');
  await button(carla, 'Reject').click();
  await carla.getByText('You rejected it.').waitFor();

  await carla.getByRole('link', { name: 'Notifications: 1 unread' }).click();
  await carla.getByRole('switch', { name: /^Also by mail/ }).click();
  await expect.poll(() => system.clientFor(token).notifications.getSettings()).toEqual({ mail: false });
  await inspect(carla, 'notifications');
  await carla.getByRole('link', { name: /^Please approve right.pdf/ }).click();
  await input(carla, 'New comment').pressSequentially('Paid next week, @adm');
  await carla.getByRole('group', { name: 'Mention' }).getByRole('button').click();
  await button(carla, 'Add comment').click();
  await carla.getByRole('article').waitFor();
  await button(carla, 'Approve').click();
  await carla.getByText('You approved it.').waitFor();

  expect((await pathsIn('invoices/')).sort()).toEqual(['approved/right.pdf', 'small.pdf', 'wrong.pdf']);

  await admin.goto('/notifications');
  await admin.getByRole('link', { name: /^Carla mentioned you on right.pdf/ }).click();
  await panel(admin)
    .getByText(/^Paid next week, @/)
    .waitFor();
  await inspect(admin, 'comments');
  await admin.getByRole('tab', { name: 'Runs' }).click();
  await panel(admin).locator('summary').click();
  await panel(admin).getByText('Moved 1 file.').waitFor();
  await inspect(admin, 'run');
  await admin.goto('/notifications');
  await admin.getByRole('link', { name: /^Carla rejected wrong.pdf/ }).click();
  await panel(admin).getByText('We never ordered this.').waitFor();
});

test('the form warns of what would never run, mends it, and shows where a file would go', async () => {
  await system.defineSchema(
    [{ key: 'amount', name: 'Amount', type: 'money' }],
    [{ key: 'bill', match: {}, fields: ['amount'], extract: { amount: 'invoice.total' } }],
  );
  await system.addFile('paid/old.txt');
  await system.addUser('bo', { grants: { '': 'read' } });
  const steps = [
    { type: 'approval', assignees: ['user:admin'], allowSelf: true },
    { type: 'move', destinations: ['approved'] },
  ];
  const trigger = { type: 'event', events: ['file.uploaded'], path: 'bills/' };
  const params = { key: 'early' };
  await system.api.automations.put({
    params,
    body: { name: 'Early', trigger, filter: { amount: { _gt: 1000 } }, steps },
  });

  const page = await browser.open('/automations/early');
  await page.getByText(/^Amount is read from the file after the upload/).waitFor();
  await page.getByText(/bills\/example.pdf becomes approved\. That is a file/).waitFor();
  await inspect(page, 'warnings');
  await button(page, 'Pick a folder for destination').click();
  await page
    .getByRole('group', { name: 'Folders' })
    .getByRole('button', { name: 'paid', exact: true })
    .click();
  await page.getByText('bills/example.pdf becomes paid/example.pdf').waitFor();
  await inspect(page, 'picker');
  await button(page, 'Use file.indexed').click();
  await page.getByRole('group', { name: 'Warnings' }).waitFor({ state: 'detached' });
  expect(await system.api.automations.get({ params })).toMatchObject({
    trigger: { events: ['file.indexed'] },
    steps: [{}, { destinations: ['/paid/'] }],
  });

  const file = await system.addFile('bills/a.pdf', undefined, await invoicePdf(FIRST));
  await system.settle();
  await page.goto(folderPath('bills/', { file: file.id }));
  await panel(page).getByRole('link', { name: 'Open the approval' }).click();
  await page.locator('.preview canvas').first().waitFor();
  await inspect(page, 'laptop');
  await button(page, 'Reassign').click();
  await choose(input(page.getByRole('dialog'), 'Assignees'), 'bo');
  await page.getByRole('dialog').getByText('Reassign the approval').click();
  await submit(page, 'Reassign');
  await page.getByText(/^Waiting for .* or bo/).waitFor();
  await visit(page, 'Approvals');
  await page.getByRole('link', { name: /^a.pdf/ }).waitFor();
  await inspect(page, 'list');
});

test("a category allows a part of a select's options, and the panel offers only those", async () => {
  await system.defineSchema(
    [{ key: 'status', name: 'Status', type: 'select', options: ['Paid', 'Signed'] }],
    [{ key: 'contract', name: 'Contract', match: {}, fields: ['status'] }],
  );
  const file = await system.addFile('contracts/lease.txt');
  const page = await browser.open('/schema/categories/contract');
  await button(page, 'Default and limits of Status').click();
  await choose(input(page, 'Options allowed here'), 'Signed');
  const drafted = async () => (await system.api.schema.getDraft()).categories[0].fields;
  await expect.poll(drafted).toEqual([{ field: 'status', options: ['Signed'] }]);
  await system.api.schema.promote();

  await page.goto(folderPath('contracts/', { file: file.id }));
  await input(panel(page), 'Status').click();
  await expect.poll(() => page.getByRole('option').allTextContents()).toEqual(['Signed']);
});
