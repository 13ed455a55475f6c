import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useSystem } from '../../support/system.ts';
import { invoicePdf, pageOf, pdfOf } from '../extraction/documents.ts';
import { sendMail } from './messages.ts';

const system = useSystem();

const example = (name) =>
  readFileSync(new URL(`../../../examples/invoices-by-mail/${name}`, import.meta.url), 'utf8');
const bodyOf = (name) => JSON.parse(example(`${name}.json`));
const filed = async () => (await system.searchAll({ folder: 'invoices/' })).map(({ path }) => path);

test('the recipe files an invoice under vendor and year, and its lines are in the table and the CSV', async () => {
  const { api } = system;
  await api.schema.putDraft({ body: bodyOf('schema') });
  await api.schema.promote();
  await api.inbox.put({ params: { key: 'invoices' }, body: bodyOf('inbox') });
  await api.automations.put({ params: { key: 'file-invoices' }, body: bodyOf('automation') });
  await sendMail(system, {
    envelope: { from: 'billing@acme.example', to: 'invoices@example.com' },
    raw: example('message.eml'),
  });

  expect(await filed()).toEqual(['invoices/Acme Tools/2026/A-1001.xml']);
  expect((await api.search.table({ body: bodyOf('table') })).items.map(({ values }) => values)).toMatchObject(
    [
      { vendor: 'Acme Tools', 'lines.item': 'Hammer', 'lines.quantity': 2, 'lines.net': 70 },
      { vendor: 'Acme Tools', 'lines.item': 'Nails', 'lines.quantity': 500, 'lines.net': 50 },
    ],
  );
  const { result } = await api.sheets.export({ body: bodyOf('table'), wait: 25 });
  const csv = await (await fetch(result.url)).text();
  expect(csv).toContain('A-1001.xml,Acme Tools,A-1001,Hammer,2,70');
  expect(csv).toContain('A-1001.xml,Acme Tools,A-1001,Nails,500,50');
});

test('a printed invoice is filed too, and a doubtful one once its suggestion is accepted', async () => {
  const attachments = [
    { filename: 'sure.pdf', content: await invoicePdf({ date: '2025-12-30', seller: 'Nord A/S' }) },
    {
      filename: 'doubtful.pdf',
      content: await pdfOf([pageOf('From: Zed Ltd\nInvoice No: 7\nDate: 03/04/2024\nTotal: 5.00')]),
    },
  ];
  await sendMail(system, { to: 'invoices@example.com', attachments });
  expect((await filed()).slice(1)).toEqual([expect.stringMatching(/^invoices\/Nord A.S\/2025\/sure\.pdf$/)]);
  expect((await filed())[1].split('/')).toHaveLength(4);

  const [{ file }] = (await system.api.extraction.listSuggested()).items;
  await system.api.extraction.accept({ params: { id: file.id, field: 'invoiceDate' } });
  await system.settle();
  expect(await filed()).toContain('invoices/Zed Ltd/2024/doubtful.pdf');
});

test('scripts see the message of mail.received, and read the text of its attachments', async () => {
  const code = `
    const { subject, from, attachments } = event.mail;
    console.log(subject, from, await files.readText(attachments[0].id));`;
  const trigger = { type: 'event', events: ['mail.received'], path: 'inbox/**' };
  await system.api.automations.put({
    params: { key: 'note' },
    body: { name: 'Note', trigger, steps: [{ type: 'script', code }] },
  });
  await sendMail(system, {
    to: 'invoices@example.com',
    subject: 'Hi',
    attachments: [{ filename: 'a.txt', content: 'Words' }],
  });
  expect((await system.api.runs.list({ query: { automation: 'note' } })).items).toMatchObject([
    { status: 'succeeded', logs: [{ message: 'Hi ann@acme.test Words' }] },
  ]);
});
