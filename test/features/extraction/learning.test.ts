import { beforeAll, describe, expect, test } from 'vitest';
import { refusal } from '../../support/driver.ts';
import { useSystem } from '../../support/system.ts';
import { defineExtracted, suggestedOn, uploadPrinted } from './workspace.ts';

const system = useSystem();
let made = 0;

beforeAll(() =>
  defineExtracted(system, {
    vendor: ['string', 'invoice.seller'],
    total: ['money', 'invoice.signedTotal'],
    project: ['string', 'learned'],
    shipped: ['date', 'learned'],
    weight: ['number', 'learned'],
  }),
);

function invoice(
  seller,
  { project = 'Harbour', site = 'S-1', shipped = '03/04/2026', weight = '12.5', above = '', foot = '' } = {},
) {
  return `${seller}
INVOICE${above}
Invoice No: ${++made}
Project: ${project}                       Site: ${site}
Shipped on         Carrier
${shipped}         Road, ${weight} kg in all
Goods              ${100 + made}.00
Our share          ${40 + made}.00
Total              EUR ${100 + made}.00
${foot}`;
}

const upload = (text, folder = 'in') => uploadPrinted(system, `${folder}/${made}.pdf`, text);

async function correct(file, changes) {
  await system.change(file, changes);
  await system.settle();
}

const layoutTaughtBy = async ({ id }) =>
  (await system.api.review.listLearned()).items.find(({ files }) => files.some((file) => file.id === id));

describe('learned', () => {
  const SELLER = 'Alder Freight Ltd';

  test('is suggested after one document, and written after two', async () => {
    const first = await upload(invoice(SELLER));
    expect(first.flags).toEqual([]);
    await correct(first, { set: { project: 'harbour', shipped: '2026-04-03', weight: 12.5 } });

    const second = await upload(
      invoice(SELLER, { project: 'North Pier', shipped: '05/06/2026', weight: '7' }),
    );
    const suggested = { project: 'North Pier', shipped: '2026-06-05', weight: 7 };
    expect([second.fields.project, await suggestedOn(system, second)]).toEqual([undefined, suggested]);
    await system.api.review.confirm({ params: { id: second.id }, body: {} });
    await system.settle();

    const third = await upload(
      invoice(SELLER, {
        project: 'Old Mill 2',
        shipped: '01/02/2027',
        weight: '1,200.5',
        above: '\nCopy\nRush',
      }),
    );
    expect(third.fields).toMatchObject({ project: 'Old Mill 2', shipped: '2027-02-01', weight: 1200.5 });
    expect(third.origins.project).toMatchObject({ extractor: 'learned', box: { page: 1 } });
  });

  test('finds nothing where the value is left blank, or in the layout of another seller', async () => {
    for (const file of [
      await upload(invoice(SELLER, { project: '' })),
      await upload(invoice('Birch Haulage Ltd')),
    ])
      expect([file.fields.project, (await suggestedOn(system, file)).project]).toEqual([
        undefined,
        undefined,
      ]);
  });

  test('a later correction unlearns, and teaches the new place', async () => {
    await correct(await upload(invoice(SELLER, { site: 'S-7' })), { set: { project: 'S-7' } });
    const next = await upload(invoice(SELLER, { site: 'S-8' }));
    expect([next.fields.project, (await suggestedOn(system, next)).project]).toEqual([undefined, 'S-8']);

    await system.api.extraction.reject({ params: { id: next.id, field: 'project' } });
    await system.settle();
    const last = await upload(invoice(SELLER));
    expect([last.fields.project, (await suggestedOn(system, last)).project, last.fields.weight]).toEqual([
      undefined,
      undefined,
      12.5,
    ]);
  });

  test('admins see it and delete it, and reading the files again does not bring it back', async () => {
    const files = [await upload(invoice('Cedar Ltd')), await upload(invoice('Cedar Ltd'))];
    for (const file of files) await correct(file, { set: { project: 'Harbour' } });
    const layout = await layoutTaughtBy(files[0]);
    expect(layout.fields).toEqual([{ field: 'project', where: 'After "project"', isSure: true }]);
    const clerk = await system.addUser('clerk', { grants: { '': 'admin' } });
    expect((await refusal(clerk.review.listLearned())).status).toBe(403);

    await system.api.review.forget({ params: { id: layout.id } });
    for (const { id } of files) await system.api.extraction.extract({ params: { id }, wait: 25 });
    expect(await layoutTaughtBy(files[0])).toBeUndefined();
    expect((await upload(invoice('Cedar Ltd'))).fields.project).toBeUndefined();
  });
});

test('a correction of the total puts general reading in doubt, and a second replaces it', async () => {
  const amountOf = (file) => file.fields.total?.amount;
  const first = await upload(invoice('Dune Ltd'));
  expect(amountOf(first)).toBe(100 + made);
  await correct(first, { set: { total: { amount: 40 + made, currency: 'EUR' } } });

  const second = await upload(invoice('Dune Ltd'));
  expect([amountOf(second), (await suggestedOn(system, second)).total.amount]).toEqual([
    undefined,
    40 + made,
  ]);
  await system.api.extraction.accept({ params: { id: second.id, field: 'total' } });
  await system.settle();
  expect((await upload(invoice('Dune Ltd'))).fields.total).toEqual({ amount: 40 + made, currency: 'EUR' });
});

describe('a seller that was confirmed once', () => {
  const other = (foot) => `Statement of charges\nInvoice No: ${++made}\nTotal: 5.00\n\n\n\n\n${foot}`;
  const [VAT, IBAN] = ['VAT No: GB 123 4567 89', 'IBAN GB82 WEST 1234 5698 7654 32'];

  test('is known again by its tax id or its IBAN, in any layout', async () => {
    await correct(await upload(invoice('Elm', { foot: `${VAT}\n${IBAN}` }), 'board'), {
      set: { vendor: 'Secret Elm Holdings' },
    });
    for (const id of [VAT, IBAN])
      expect((await upload(other(id), 'board')).fields.vendor).toBe('Secret Elm Holdings');
  });

  test('is not named to somebody who may not read the file that taught it', async () => {
    await system.addUser('intern', { grants: { 'public/': 'read' } });
    const file = await upload(other(VAT), 'public');
    expect(JSON.stringify([file, await suggestedOn(system, file)])).not.toContain('Secret');
    expect((await upload(other(`${VAT}\nA part of secret elm holdings`), 'public')).fields.vendor).toBe(
      'Secret Elm Holdings',
    );
  });
});
