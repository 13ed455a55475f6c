import { CreateBucketCommand } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, expect } from 'vitest';
import { useSystem } from '../support/system.ts';
import { button, choose, chooseInMenu, folderPath, input, panel, submit, visit } from './support/actions.ts';
import { test, useBrowser } from './support/browser.ts';
import { addFiles, defineInvoices } from './support/workspace.ts';

const system = useSystem();
const browser = useBrowser(system);

beforeAll(() => defineInvoices(system).then(() => undefined));

// The construct gives a declared bucket the grants of the bucket `files`.
afterAll(() => {
  system.needs = new Set([...system.needs].map((need) => need.replace(':::archive', `:::${system.bucket}`)));
});

test('settings, a secret, an inbox and a share are saved, changed and removed', async () => {
  const { api } = system;
  const page = await browser.open('/settings');
  const dialog = page.getByRole('dialog');

  await input(page, /^Time zone/).fill('Asia/Tokyo');
  // Left without Enter, it still counts.
  await input(page, 'Allowed hosts').fill('api.example.com');
  await input(page, /^Locale/).fill('en-GB');
  await button(page, 'Save').click();
  await page.getByText('The settings are saved.').waitFor();
  expect(await api.system.getSettings()).toMatchObject({
    timeZone: 'Asia/Tokyo',
    locale: 'en-GB',
    allowedHosts: ['api.example.com'],
    readAllText: false,
  });

  const addSecret = async () => {
    await button(page, 'New secret').click();
    await input(dialog, /^Key/).fill('hook');
    await input(dialog, /^Value/).fill('not a real secret');
    await button(dialog, 'Save').click();
  };
  await addSecret();
  await button(page, 'Edit hook').waitFor();
  await addSecret();
  await dialog.getByText('The key "hook" is taken').waitFor();
  await submit(page, 'Cancel');
  await button(page, 'Delete hook').click();
  await submit(page, 'Delete');
  expect((await api.secrets.list()).items).toEqual([]);

  await visit(page, 'Inboxes');
  await button(page, 'New inbox').click();
  await input(dialog, /^Address/).fill('2026@example.com');
  await input(dialog, 'Folder in files').fill('mail');
  await submit(page, 'Save');
  await button(page, 'Edit 2026@example.com').click();
  await input(dialog, 'Allowed senders').fill('@example.org');
  await submit(page, 'Save');
  expect((await api.inbox.list()).items).toMatchObject([
    { address: '2026@example.com', share: 'files', path: 'mail/', allowedSenders: ['@example.org'] },
  ]);

  await system.s3.send(new CreateBucketCommand({ Bucket: 'archive' }));
  await system.putObject('old/a.txt', 'Kept', { Bucket: 'archive' });
  await visit(page, 'Storage');
  await button(page, 'Connect a bucket').click();
  await input(dialog, /^Name/).fill('Archive');
  await input(dialog, 'Bucket').fill('archive');
  await input(dialog, 'Prefix').fill('old/');
  await submit(page, 'Save');
  await button(page, 'Edit Archive').click();
  await input(dialog, /^Read-only/).check();
  await submit(page, 'Save');
  await system.settle();
  expect(await api.shares.get({ params: { key: 'archive' } })).toMatchObject({ readOnly: true });
  expect((await system.lookup('a.txt', 'archive')).size).toBe(4);
  await button(page, 'Disconnect Archive').click();
  await submit(page, 'Disconnect');
  expect((await api.shares.list()).items.map(({ key }) => key)).toEqual(['files']);
});

test('a file gets an attribute and a public link, and loses them', async () => {
  const [file] = await addFiles(system, 'linked/', { 'a.txt': undefined });
  const page = await browser.open(folderPath('linked/', { file: file.id }));
  const dialog = page.getByRole('dialog');
  const attributes = async () => (await system.reread(file)).attributes;

  await button(page, 'Add a free-form attribute').click();
  await input(dialog, /^Name/).fill('Shelf');
  await input(dialog, /^Value/).fill('B 12');
  await submit(page, 'Save');
  await button(panel(page), 'Edit Shelf').click();
  await input(dialog, /^Value/).fill('C 3');
  await submit(page, 'Save');
  expect(await attributes()).toEqual({ Shelf: 'C 3' });
  await button(panel(page), 'Remove Shelf').click();
  await expect.poll(attributes).toEqual({});

  await chooseInMenu(page, 'File actions', 'Share…');
  await button(dialog, 'Create a link').click();
  const url = await dialog.locator('code').textContent();
  const follow = (query = '') => fetch(`${url}${query}`, { headers: { accept: 'text/html' } });
  expect(await (await follow()).text()).toContain('<pre>content of linked/a.txt</pre>');
  expect(await (await follow('?download=true')).text()).toBe('content of linked/a.txt');
  await button(dialog, 'Revoke').click();
  await dialog.getByRole('table', { name: 'Public links' }).waitFor({ state: 'detached' });
  expect((await follow()).ok).toBe(false);

  // Enter in the password makes a link, and does not share the file with whoever is chosen below.
  await choose(input(dialog, 'With'), 'Everyone');
  await input(dialog, 'Password, if any').fill('open sesame');
  await input(dialog, 'Password, if any').press('Enter');
  await dialog.getByRole('cell', { name: 'Yes' }).waitFor();
  expect((await system.api.grants.list({ query: { share: 'files' } })).items).toEqual([]);
});

test('a field is duplicated, given the values of another, deleted, restored and purged', async () => {
  const { schema } = system.api;
  const [file] = await addFiles(system, 'values/', { 'a.txt': { vendor: 'Acme' } });
  const page = await browser.open('/schema/fields/vendor');
  const dialog = page.getByRole('dialog');
  const keysInDraft = async () => (await schema.getDraft()).fields.map(({ key }) => key);

  await button(page, 'Duplicate').click();
  await input(dialog, /^Name/).fill('Seller');
  await submit(page, 'Duplicate');
  await page.getByRole('link', { name: /^Invoice/ }).click();
  await choose(input(page, 'Add a field'), 'Seller');
  await button(page, 'Review and promote').click();
  await submit(page, 'Promote');

  await page.getByRole('link', { name: /^Vendor/ }).click();
  await button(page, 'Copy its values to another field…').click();
  await choose(input(dialog, 'To the field'), 'Seller');
  await button(dialog, 'Preview').click();
  await dialog.getByRole('row', { name: 'Acme Acme 1' }).waitFor();
  await button(dialog, 'Copy values').click();
  await submit(page, 'Done');
  expect((await system.reread(file)).fields).toEqual({ vendor: 'Acme', seller: 'Acme' });

  await button(page, 'Delete Vendor').click();
  await submit(page, 'Delete');
  await button(page, 'Review and promote').click();
  await submit(page, 'Promote');
  await page.getByRole('link', { name: 'History' }).click();
  await button(page, 'Restore').click();
  await page.getByRole('heading', { name: /^Vendor/ }).waitFor();
  expect(await keysInDraft()).toContain('vendor');

  await page.getByRole('link', { name: 'History' }).click();
  await button(page.getByRole('row', { name: /^3 / }), 'Make this the draft').click();
  await submit(page, 'Replace the draft');
  expect(await keysInDraft()).not.toContain('vendor');

  await page.getByRole('link', { name: 'History' }).click();
  await button(page, 'Purge').click();
  await button(dialog, 'Purge').click();
  await submit(page, 'Done');
  await page.getByRole('table', { name: 'Deleted fields' }).waitFor({ state: 'detached' });
  expect((await schema.listDeletedFields()).items).toEqual([]);
});
