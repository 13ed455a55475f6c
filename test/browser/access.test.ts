import { beforeAll, expect } from 'vitest';
import { OPEN, onlyFor, statusOf } from '../support/access.ts';
import { dataUrl, pixel } from '../support/images.ts';
import { useSystem } from '../support/system.ts';
import { button, choose, fieldIn, folderPath, input, row, submit } from './support/actions.ts';
import { expectAccessible, test, useBrowser } from './support/browser.ts';

const system = useSystem();
const browser = useBrowser(system);
const FIELDS = [
  {
    key: 'status',
    name: 'Status',
    type: 'select',
    options: ['new', 'approved'],
    boundToContent: true,
    permissions: OPEN,
  },
  {
    key: 'signed',
    name: 'Signed',
    type: 'signature',
    multiple: true,
    permissions: [{ subject: 'everyone', allow: ['show', 'append'] }],
  },
  { key: 'salary', name: 'Salary', type: 'string', permissions: onlyFor('group:hr') },
  { key: 'note', name: 'Note', type: 'string', permissions: OPEN },
];
let ann;

beforeAll(async () => {
  ann = await system.addUser('ann', { groups: ['hr'], grants: { '': 'write' } });
  await system.defineSchema(FIELDS, [
    { key: 'all', match: {}, fields: FIELDS.map(({ key }) => key), columns: ['status'] },
  ]);
});

test('a sign-off under other content shows as void, until it is confirmed again', async () => {
  const file = await system.addFile('signed/a.txt', { status: 'approved', signed: [dataUrl(pixel())] });
  await system.addFile('signed/a.txt', undefined, 'other content');
  await system.settle();
  const page = await browser.open(folderPath('signed/', { file: file.id }), { token: ann.token });
  const voidIn = (name) => fieldIn(page, name).getByText('Void', { exact: true });
  await voidIn('Status').waitFor();
  await voidIn('Signed').waitFor();
  await expectAccessible(page);
  expect(await button(fieldIn(page, 'Signed'), 'Confirm again').count()).toBe(0);

  await button(fieldIn(page, 'Status'), 'Confirm again').click();
  await voidIn('Status').waitFor({ state: 'detached' });
  expect((await system.reread(file)).flags).toMatchObject([{ field: 'signed', code: 'content_changed' }]);
});

test('a promote and a conversion go on only once their warnings are confirmed', async () => {
  const file = await system.addFile('pay/a.txt', { salary: 'high' });
  const { version } = await system.api.schema.get();
  await system.api.schema.putField({ params: { key: 'salary' }, body: { ...FIELDS[2], fromObject: true } });
  const page = await browser.open('/schema/fields/salary');
  const dialog = page.getByRole('dialog');
  const confirmation = input(dialog, /^I have read this/);

  await button(page, 'Review and promote').click();
  await dialog.getByText('x-amz-meta-*').waitFor();
  await button(dialog, 'Promote').click();
  expect((await system.api.schema.get()).version).toBe(version);
  await confirmation.check();
  await submit(page, 'Promote');
  expect((await system.api.schema.get()).version).toBe(version + 1);

  await button(page, 'Copy its values to another field…').click();
  await choose(input(dialog, 'To the field'), 'Note');
  await button(dialog, 'Preview').click();
  await dialog.getByText('People who cannot see "salary"').waitFor();
  await button(dialog, 'Copy values').click();
  await system.settle();
  expect((await system.reread(file)).fields.note).toBeUndefined();
  await confirmation.check();
  await button(dialog, 'Copy values').click();
  await expect.poll(async () => (await system.reread(file)).fields.note).toBe('high');
});

test('an admin disables a user', async () => {
  const page = await browser.open('/people');
  await button(page, 'Edit ann').click();
  await input(page.getByRole('dialog'), /^Disabled/).check();
  await submit(page, 'Save');
  await row(page, 'Disabled').waitFor();
  expect(await statusOf(ann.users.me())).toBe(401);
});
