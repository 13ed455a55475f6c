import { beforeAll, expect } from 'vitest';
import { createClient } from '../../shared/contract/client.ts';
import { useSystem } from '../support/system.ts';
import {
  button,
  choose,
  chooseInMenu,
  fieldIn,
  folderPath,
  input,
  pickFiles,
  submit,
  visit,
} from './support/actions.ts';
import { expectAccessible, test, useBrowser } from './support/browser.ts';
import { addFiles, defineInvoices } from './support/workspace.ts';

const system = useSystem();
const browser = useBrowser(system);

beforeAll(() => defineInvoices(system).then(() => undefined));

test('a group, a user, a grant and a token let someone new read a folder', async () => {
  const [file] = await addFiles(system, 'granted/', { 'a.txt': undefined });
  const page = await browser.open('/people');
  const dialog = page.getByRole('dialog');

  await button(page, 'New group').click();
  await input(dialog, /^Name/).fill('Finance');
  await submit(page, 'Save');
  await button(page, 'New user').click();
  await input(dialog, /^Name/).fill('Admin');
  await button(dialog, 'Save').click();
  await dialog.getByText('The key "admin" is taken').waitFor();
  await choose(input(dialog, 'Groups'), 'Finance');
  await input(dialog, /^Name/).fill('Zoë Park');
  await submit(page, 'Save');

  await visit(page, 'Grants');
  await button(page, 'Give access').click();
  await choose(input(dialog, 'Who'), 'Finance (group)');
  await button(dialog, 'granted').click();
  await expectAccessible(page);
  await submit(page, 'Give access');

  await visit(page, 'Tokens');
  await button(page, 'New token').click();
  await choose(input(dialog, 'Acts as'), 'Zoë Park');
  await input(dialog, /^What it is for/).fill('Laptop');
  await button(dialog, 'Create').click();
  const zoe = createClient({ url: system.connection.url, token: await dialog.locator('code').textContent() });
  expect(await zoe.users.me()).toMatchObject({
    key: 'zoe_park',
    admin: false,
    grants: [{ path: 'granted/', access: 'read' }],
  });
  expect((await system.reread(file, zoe)).name).toBe('a.txt');
});

test('something new never replaces what the list on the screen does not show yet', async () => {
  const page = await browser.open('/people');
  await button(page, 'Edit Admin').waitFor();
  await button(page, 'New user').click();
  await system.addUser('late', { admin: true });

  await input(page.getByRole('dialog'), /^Name/).fill('Late');
  await button(page.getByRole('dialog'), 'Save').click();
  await page.getByText('The key "late" is taken').waitFor();
  expect((await system.api.users.get({ params: { key: 'late' } })).admin).toBe(true);
});

test("an edit of the draft never overwrites another admin's, and a delete shows what uses the field", async () => {
  await addFiles(system, 'used/', { 'a.txt': { due: '2026-03-31' } });
  const page = await browser.open('/schema/fields/due');
  const dueInDraft = async () => (await system.api.schema.getDraft()).fields.find(({ key }) => key === 'due');

  await input(page, 'Description').fill('Mine');
  await expect.poll(async () => (await dueInDraft()).description).toBe('Mine');
  const theirs = () =>
    system.api.schema.putField({ params: { key: 'due' }, body: { name: 'Deadline', type: 'date' } });
  await page.route('**/draft/fields/due', (route) => theirs().then(() => route.continue()), { times: 1 });
  browser.expectRefusal(412);
  await input(page, 'Description').fill('Mine again');
  await page.getByText('Someone else has changed this').waitFor();
  expect(await dueInDraft()).toEqual({ key: 'due', name: 'Deadline', type: 'date' });

  await button(page, 'Revert').click();
  await button(page, 'Delete Deadline').click();
  await page.getByRole('dialog').getByText('The category "Invoice"').waitFor();
  await page.getByRole('dialog').getByText('1 file.').waitFor();
  await submit(page, 'Delete');
  expect(await dueInDraft()).toBeUndefined();
  await button(page, 'Discard draft').click();
  await submit(page, 'Discard');
  expect((await dueInDraft()).name).toBe('Due');
});

test('the starter recipes save as they are, and the request that one makes is met by an upload', async () => {
  await addFiles(system, 'projects/lighthouse/', { 'notes.txt': undefined });
  const page = await browser.open('/automations');

  for (const recipe of [
    'File by month',
    'Announce uploads',
    'Check names',
    'Archive',
    'Weekly flag report',
    'Ask for a brief',
  ]) {
    await visit(page, 'Automations');
    await page.locator('.recipe').getByText(recipe, { exact: true }).click();
    if (recipe === 'Ask for a brief') await page.getByRole('switch', { name: 'Enabled' }).check();
    await button(page, 'Save').click();
    await page.getByRole('heading', { name: recipe }).waitFor();
    if (recipe === 'Weekly flag report') await page.getByText(/Next times, in UTC.*8:00/).waitFor();
  }

  await visit(page, 'My requests');
  await pickFiles(page, button(page, 'Upload it'), [['from my desktop.txt', 'The brief']]);
  await page.getByText('Fulfilled').waitFor();
  expect((await system.lookup('projects/lighthouse/brief.txt')).size).toBe(9);
});

test('a backfill is previewed, run and undone', async () => {
  const [file] = await addFiles(system, 'old/', { 'a.txt': undefined });
  const trigger = { type: 'event', events: ['file.uploaded'], path: 'old/**' };
  const body = { name: 'Stamp', trigger, steps: [{ type: 'setFields', set: { status: 'new' } }] };
  await system.api.automations.put({ params: { key: 'stamp' }, body });
  const page = await browser.open('/automations/stamp');
  const fields = async () => (await system.reread(file)).fields;

  await button(page, 'Backfill').click();
  await button(page, 'Preview').click();
  await page.getByRole('table', { name: 'Runs' }).getByText('Status: New').waitFor();
  expect(await fields()).toEqual({});
  await button(page, 'Run on these files').click();
  await expect.poll(fields).toEqual({ status: 'new' });
  await button(page, 'Undo').click();
  await expect.poll(fields).toEqual({});
});

test('a dead letter is shown, and redriven', async () => {
  const outage = system.fail({ principal: 'ingest', operation: 'HeadObject', text: 'stuck.txt' });
  await system.putObject('stuck.txt');
  await system.hurry();
  outage.end();
  const page = await browser.open('/health');

  await button(page.getByRole('row', { name: /^Ingest 1/ }), 'Redrive').click();
  await page.getByText('No dead letters').waitFor();
  await expect.poll(async () => (await system.searchAll({ text: 'stuck' })).length).toBe(1);
});

test('a new category, given to a new folder, gives its files a required field', async () => {
  const page = await browser.open('/schema');
  const dialog = page.getByRole('dialog');

  await button(page, 'New category').click();
  await input(dialog, /^Name/).fill('Contract');
  await submit(page, 'Create');
  await choose(input(page, 'Add a field'), 'Due');
  await input(page, 'Due is required').check();
  await input(page, 'Read from the file: Due').selectOption('Invoice due date');
  await button(page, 'Review and promote').click();
  await submit(page, 'Promote');
  expect((await system.api.schema.get()).categories.at(-1)).toEqual({
    ...{ key: 'contract', name: 'Contract', fields: [{ field: 'due', required: true }] },
    extract: { due: 'invoice.dueDate' },
  });

  await page.goto(folderPath(''));
  await chooseInMenu(page, 'More actions', 'New folder…');
  await input(dialog, /^Name/).fill('contracts');
  await submit(page, 'Create');
  await page.getByRole('grid').getByText('contracts').click();
  await chooseInMenu(page, 'More actions', 'Category…');
  await choose(input(dialog, 'Category'), 'Contract');
  await submit(page, 'Save');
  await pickFiles(page, button(page, 'Upload'), [['draft.bin', 'Terms', 'application/octet-stream']]);
  await page.getByRole('grid').getByText('draft.bin').click();
  await fieldIn(page, 'Due').getByText('A value is required.').waitFor();
  await chooseInMenu(page, 'File actions', 'Rename…');
  await input(dialog, /^Name/).fill('final.bin');
  await submit(page, 'Rename');
  await page.getByRole('heading', { name: 'final.bin' }).waitFor();
});

test('a template is tried on a file before it is saved', async () => {
  await system.addFile('bills/odd.txt', undefined, 'Oddly Ltd\nInvoice\nOur mark: X-17\nTotal: 10.00 EUR');
  await system.settle();
  const page = await browser.open('/templates/_new');

  await input(page, /^Name/).fill('Oddly');
  await input(page, 'Keywords').fill('Oddly Ltd');
  await input(page, 'Keywords').press('Enter');
  await input(page, 'How Number is found').selectOption('Follows the words');
  await input(page, 'Number: label').fill('Our mark');
  await input(page, 'File to try it on').fill('odd');
  await page.getByRole('option', { name: 'bills/odd.txt' }).click();
  await button(page, 'Try').click();
  await page.getByRole('table', { name: 'Values found' }).getByText('X-17').waitFor();
  await button(page, 'Save').click();
  await page.getByRole('heading', { name: 'Oddly' }).waitFor();
  const { fields } = await system.api.extraction.getTemplate({ params: { key: 'oddly' } });
  expect(fields).toEqual({ number: { label: 'Our mark' } });
});

test('every trigger and step that the API has can be chosen, with all its options', async () => {
  const { schemas } = (await system.api.system.openApi()).components;
  const typesOf = ({ oneOf }) => oneOf.map(({ properties }) => properties.type.const).sort();
  const page = await browser.open('/automations/_new');
  const showAll = () => button(page, 'More options').evaluateAll((all) => all.map((more) => more.click()));

  for (const type of typesOf(schemas.TriggerInput)) {
    await input(page, 'Trigger').selectOption(type);
    await showAll();
  }
  for (const at of typesOf(schemas.StepInput).keys()) {
    await button(page, 'Add a step').click();
    await page.getByRole('menuitem').nth(at).click();
  }
  await showAll();
  await expect
    .poll(() => page.getByRole('group', { name: 'If it fails' }).count())
    .toBe(schemas.StepInput.oneOf.length);
  await page.getByRole('tab', { name: 'JSON' }).click();
  const { steps } = JSON.parse(await page.locator('textarea:visible').inputValue());
  expect(steps.map(({ type }) => type).sort()).toEqual(typesOf(schemas.StepInput));
});

test('an open menu stays when something pushes its button out of view', async () => {
  const page = await browser.open('/automations/_new', { viewport: { width: 1440, height: 600 } });
  const opener = button(page, 'Add a step');

  await opener.click();
  await page.getByRole('menu').waitFor();
  await opener.evaluate(async (target) => {
    target.style.marginTop = `${innerHeight - target.getBoundingClientRect().top + 20}px`;
    for (let frame = 0; frame < 10; frame++) await new Promise(requestAnimationFrame);
  });
  await page.getByRole('menuitem', { name: 'Move', exact: true }).click();
  await page.getByRole('group', { name: 'Step 1' }).waitFor();
});

test("a schedule's next times, or what is wrong with it, show while it is typed", async () => {
  const page = await browser.open('/automations/_new');

  await input(page, 'Trigger').selectOption('schedule');
  browser.expectRefusal(422);
  await input(page, 'Cron').fill('0 0 30 2 *');
  await page.getByText('it would never fire').waitFor();
  await input(page, 'Cron').fill('15 9 1 1 *');
  await input(page, 'Time zone').fill('Asia/Tokyo');
  await page.getByText(/Next times, in Asia\/Tokyo:(Jan 1, \d{4}, 9:15\sAM){5}/).waitFor();
});
