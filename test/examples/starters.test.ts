import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { glbOf } from '../../local/sample/glb.ts';
import { MODELS } from '../../local/sample/models.ts';
import { readConfigFolder } from '../../shared/tooling/config-folder.ts';
import { DAY } from '../../shared/util/time.ts';
import { invoicePdf } from '../features/extraction/documents.ts';
import { refusal } from '../support/driver.ts';
import { useSystem } from '../support/system.ts';

const system = useSystem();
const add = (starter) =>
  system.api.config.apply({
    body: { items: readConfigFolder(`examples/starters/${starter}`), keepExisting: true },
  });

test('a starter does not replace a field that waits in the draft', async () => {
  await system.api.schema.putField({
    params: { key: 'tags' },
    body: { name: 'Mine', type: 'string', multiple: true },
  });
  expect((await refusal(add('photos'))).detail).toContain('The draft has a field with this key');
  await system.api.schema.promote();
});

test('all of them can be added, beside what is there, and adding one again changes nothing', async () => {
  await system.api.groups.put({ params: { key: 'approvers' }, body: { name: 'The board' } });
  const notices = [];
  for (const starter of readdirSync('examples/starters')) notices.push(...(await add(starter)).notices);
  expect(notices.filter((notice) => notice.includes('exists already'))).toEqual([
    'The field tags exists already, and stays as it is.',
    'groups approvers exists already, and stays as it is.',
    'The field tags exists already, and stays as it is.',
  ]);
  expect((await system.api.schema.get()).fields[0]).toEqual({
    key: 'tags',
    name: 'Mine',
    type: 'string',
    multiple: true,
  });
  expect((await system.api.groups.get({ params: { key: 'approvers' } })).name).toBe('The board');
  expect((await system.api.views.list()).items.flatMap((view) => view.notices)).toEqual([]);
  expect((await add('invoices')).changes).toEqual([]);
});

test('an invoice is read, and waits for an approver', async () => {
  const approver = await system.addUser('ann', { groups: ['approvers'], grants: { 'invoices/': 'read' } });
  const file = await system.addFile('invoices/a.pdf', undefined, await invoicePdf());
  await system.settle();
  expect((await system.reread(file)).fields).toMatchObject({
    invoice_total: { amount: 119 },
    invoice_status: 'to_approve',
  });
  const { items } = await approver.approvals.list();
  expect(items).toMatchObject([{ message: 'Pay 119 EUR for a.pdf?' }]);
  await approver.approvals.decide({ params: { id: items[0].id }, body: { decision: 'approve' } });
  await system.settle();
  expect((await system.reread(file)).fields.invoice_status).toBe('approved');
});

test('a model is counted and held to the budget', async () => {
  const file = await system.addFile('assets/barrel.glb', undefined, glbOf('barrel', MODELS.barrel()));
  await system.settle();
  expect((await system.reread(file)).fields).toEqual({
    asset_stage: 'in_progress',
    asset_triangles: 336,
    asset_over_budget: false,
  });
});

test('a contract that renews within 60 days sets off its reminder', async () => {
  await system.api.users.put({
    params: { key: 'cy' },
    body: { name: 'Cy', email: 'cy@example.com', groups: ['contract_managers'] },
  });
  const mails = system.intercept({ service: 'ses', text: 'cy@example.com' }, (_call, proceed) => proceed());
  await system.addFile('contracts/lease.txt', {
    contract_renews: new Date(Date.now() + 30 * DAY).toISOString().slice(0, 10),
  });
  await system.settle();
  await system.tick();
  await expect.poll(() => mails.seen).toBe(1);
});
