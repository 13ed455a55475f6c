import { expect } from 'vitest';
import { invoicePdf } from '../features/extraction/documents.ts';
import { useSystem } from '../support/system.ts';
import {
  button,
  fieldIn,
  folderPath,
  input,
  names,
  panel,
  pickFiles,
  row,
  savePanel,
  submit,
  visit,
} from './support/actions.ts';
import { expectAccessible, test, useBrowser } from './support/browser.ts';

const system = useSystem();
const browser = useBrowser(system);

test('from an empty workspace to an invoice with its values read takes at most 6 clicks', async () => {
  const page = await browser.open('/');
  await page.getByText('What will you keep here?').waitFor();
  await expectAccessible(page);
  await page.evaluate(() => {
    window.clicks = 0;
    addEventListener('pointerdown', () => window.clicks++, true);
  });

  await button(page, /^Invoices/).click();
  await page.getByRole('heading', { name: 'invoices' }).waitFor();
  await pickFiles(page, button(page, 'Upload files'), [['first.pdf', await invoicePdf(), 'application/pdf']]);
  const invoice = page.getByRole('grid').locator(row(page, 'first.pdf'));
  await invoice.getByText('119.00').waitFor();
  // The browser's own dialog takes two more: one on the file, and one on Open.
  expect((await page.evaluate(() => window.clicks)) + 2).toBeLessThanOrEqual(6);

  await expect.poll(async () => (await system.api.approvals.list()).items).toHaveLength(1);
  await visit(page, 'Get started');
  await button(page, 'Turn on').click();
  await expect.poll(() => page.getByRole('img', { name: 'Done' }).count()).toBe(2);
});

test('one dialog adds a field and one invites someone, who can then edit it', async () => {
  const file = await system.addFile('recipes/soup.txt');
  await system.api.schema.putField({
    params: { key: 'unfinished' },
    body: { name: 'Unfinished', type: 'text' },
  });
  await system.settle();
  const page = await browser.open(folderPath('recipes/'));
  const dialog = page.getByRole('dialog');
  for (const [name, type] of [
    ['Cook', 'Short text'],
    ['Course', 'Select'],
  ]) {
    await button(page, 'Add a field').click();
    await input(dialog, /^Name/).fill(name);
    await input(dialog, 'Type').selectOption(type);
    if (type === 'Select') await input(dialog, /^Options/).pressSequentially('Starter,Main,');
    await expectAccessible(page);
    await submit(page, 'Add');
    await page.getByRole('columnheader', { name }).waitFor();
  }
  const [live, draft] = [await system.api.schema.get(), await system.api.schema.getDraft()];
  expect(live.categories.at(-1)).toMatchObject({ name: 'Recipes', fields: ['cook', 'course'] });
  expect(draft.categories).toEqual(live.categories);
  expect([live, draft].map(({ fields }) => fields.some(({ key }) => key === 'unfinished'))).toEqual([
    false,
    true,
  ]);

  await visit(page, 'People');
  await button(page, 'Invite').click();
  await input(dialog, /^Email/).fill('ada@example.com');
  await input(dialog, 'Group').fill('Kitchen');
  await dialog.getByRole('button', { name: 'recipes', exact: true }).click();
  await expectAccessible(page);
  await button(dialog, 'Invite').click();
  const token = (await dialog.getByText('#token=').textContent()).split('#token=')[1];

  const ada = await browser.open(folderPath('recipes/', { file: file.id }), { token });
  await input(fieldIn(ada, 'Cook'), 'Cook').fill('Ada');
  await savePanel(ada);
  expect((await system.reread(file)).fields).toEqual({ cook: 'Ada' });
  expect((await system.api.users.get({ params: { key: 'ada@example.com' } })).groups).toEqual(['kitchen']);

  await page.goto(folderPath('recipes/'));
  await row(page, 'soup.txt').click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Share…' }).click();
  await dialog.getByRole('row', { name: /ada@example\.com Can write files\/recipes\// }).waitFor();
});

test('uploads can be found again, and so can anything else', async () => {
  await system.addFile('busy/a very long name that the usual width of the column would cut off.txt');
  await system.settle();
  const page = await browser.open(folderPath('busy/'));
  const isCut = (name) => name.parentElement.scrollWidth > name.parentElement.clientWidth;
  expect(await page.locator('[role=grid] .name').evaluate(isCut)).toBe(false);
  await pickFiles(page, button(page, 'Upload'), [['new.txt', 'fresh']]);
  await page.getByRole('region', { name: 'Uploads' }).getByRole('link', { name: 'Show' }).click();
  await expect.poll(() => names(page)).toEqual(['new.txt']);
  await visit(page, 'Recent');
  await expect.poll(async () => (await names(page)).slice(0, 2)).toContain('new.txt');

  await page.keyboard.press('?');
  await page.getByRole('dialog', { name: 'Keyboard shortcuts' }).waitFor();
  await page.keyboard.press('Escape');
  await page.keyboard.press('Control+k');
  await page.getByRole('combobox', { name: 'Jump to' }).fill('long usual');
  await page.getByRole('option', { name: /^a very long/ }).waitFor();
  await expectAccessible(page);
  await page.keyboard.press('Enter');
  await panel(page)
    .getByRole('heading', { name: /^a very long/ })
    .waitFor();

  await page.goto(folderPath('buzy/'));
  await page.getByText('There is no such folder').waitFor();
  await button(page, 'Create it').click();
  await page.getByText('No files here yet').waitFor();
});

test('dates are filtered by name, or by a day from the calendar', async () => {
  await system.api.config.apply({
    body: {
      items: [
        {
          ...{ collection: 'schema', key: 'schema' },
          value: {
            fields: [{ key: 'ends', name: 'Ends', type: 'date' }],
            categories: [
              { key: 'dated', name: 'Dated', match: { $path: { _starts_with: 'dated/' } }, fields: ['ends'] },
            ],
          },
        },
      ],
    },
  });
  const dates = {
    'past.txt': '2001-02-03',
    'now.txt': new Date().toISOString().slice(0, 10),
    'far.txt': '2999-01-01',
  };
  for (const [name, ends] of Object.entries(dates)) await system.addFile(`dated/${name}`, { ends });
  await system.settle();
  const page = await browser.open(folderPath('dated/'));
  await page.getByRole('columnheader', { name: 'Ends' }).waitFor();
  await button(page, 'Filter').click();
  await button(page, 'Add condition').click();
  await input(page, 'Value').fill('2500-01-01');
  await expect.poll(async () => (await names(page)).sort()).toEqual(['now.txt', 'past.txt']);
  for (const [period, name] of [
    ['is this month', 'now.txt'],
    ['is overdue', 'past.txt'],
    ['is in the last 30 days', 'now.txt'],
  ]) {
    await input(page, 'Operator').selectOption(period);
    await expect.poll(() => names(page)).toEqual([name]);
  }
});
