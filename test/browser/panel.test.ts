import { PDFDocument, StandardFonts } from 'pdf-lib';
import { beforeAll, expect } from 'vitest';
import { pixel } from '../support/images.ts';
import { useSystem } from '../support/system.ts';
import {
  button,
  choose,
  chooseInMenu,
  fieldIn,
  folderPath,
  input,
  panel,
  pickFiles,
  savePanel,
  submit,
} from './support/actions.ts';
import { expectAccessible, test, useBrowser } from './support/browser.ts';
import { addFiles, INVOICE_FIELDS } from './support/workspace.ts';

const system = useSystem();
const browser = useBrowser(system);

const FIELDS = [
  ...INVOICE_FIELDS,
  { key: 'notes', name: 'Notes', type: 'text' },
  { key: 'site', name: 'Site', type: 'url' },
  { key: 'count', name: 'Count', type: 'number', min: 0, max: 10 },
  { key: 'checked', name: 'Checked', type: 'boolean' },
  { key: 'period', name: 'Period', type: 'date', precision: 'month', min: '2026-03', max: '2026-09' },
  { key: 'seen', name: 'Seen', type: 'date', precision: 'minute' },
  { key: 'owner', name: 'Owner', type: 'delegate' },
  { key: 'order', name: 'Order', type: 'file' },
  { key: 'place', name: 'Place', type: 'location' },
  { key: 'drawn', name: 'Drawn', type: 'signature' },
  { key: 'scanned', name: 'Scanned', type: 'signature' },
];

function define(fields = FIELDS) {
  const under = (folder) => ({ $path: { _starts_with: folder } });
  return system.defineSchema(fields, [
    { key: 'strict', match: under('strict/'), fields: [{ field: 'vendor', required: true }] },
    {
      key: 'read',
      match: under('read/'),
      fields: ['due'],
      extract: { due: 'invoice.dueDate' },
      threshold: 1,
    },
    { key: 'all', match: {}, fields: fields.map(({ key }) => key) },
  ]);
}

beforeAll(() => define().then(() => undefined));

function openFile({ id, path }) {
  return browser.open(folderPath(path.replace(/[^/]*$/, ''), { file: id }));
}

test('every type has an editor that writes the right value', async () => {
  const [file, order] = await addFiles(system, 'types/', { 'a.txt': undefined, 'order-17.txt': undefined });
  await system.addUser('bea');
  const page = await openFile(file);

  await input(page, 'Notes').fill('One\nTwo');
  await input(page, 'Site').fill('https://example.com/a');
  await input(page, 'Count').fill('7');
  await input(page, 'Total').fill('12.50');
  await input(page, 'Total currency').fill('usd');
  await input(page, 'Checked').press('Space');
  await input(page, 'Due').fill('2026-03-31');
  await input(page, 'Seen').fill('2026-07-01T09:30');
  await button(page, 'Period').click();
  expect(await button(page, 'Feb').isDisabled()).toBe(true);
  await button(page, 'Apr').click();
  await choose(input(page, 'Owner'), 'bea');
  await input(page, 'Order').fill('order-1');
  await page.getByRole('option', { name: 'types/order-17.txt' }).click();
  await input(page, 'Place latitude').fill('52.52, 13.405');
  await pickFiles(page, button(fieldIn(page, 'Scanned'), 'Use an image'), [['s.png', pixel(), 'image/png']]);
  await button(fieldIn(page, 'Drawn'), 'Draw').click();
  const pad = page.getByRole('img', { name: 'Draw Drawn here' });
  await pad.dragTo(pad, { sourcePosition: { x: 10, y: 10 }, targetPosition: { x: 120, y: 60 } });
  await expectAccessible(page);
  await savePanel(page);

  expect((await system.reread(file)).fields).toEqual({
    ...{
      notes: 'One\nTwo',
      site: 'https://example.com/a',
      count: 7,
      total: { amount: 12.5, currency: 'USD' },
      checked: true,
    },
    ...{
      due: '2026-03-31',
      seen: '2026-07-01T07:30:00Z',
      period: '2026-04',
      owner: 'user:bea',
      order: order.id,
    },
    place: { lat: 52.52, lng: 13.405 },
    drawn: expect.objectContaining({ by: 'admin' }),
    scanned: expect.objectContaining({ by: 'admin' }),
  });

  await page.goto(folderPath('types/', { file: order.id }));
  await chooseInMenu(page, 'File actions', 'Delete…');
  await page.getByRole('dialog').getByRole('link', { name: 'types/a.txt' }).waitFor();
});

test('rows of a record are edited, added and reordered with the keyboard', async () => {
  const [file] = await addFiles(system, 'rows/', {
    'a.txt': {
      lines: [
        { item: 'Paper', net: 1 },
        { item: 'Ink', net: 2 },
      ],
    },
  });
  const page = await openFile(file);

  await button(page, 'Ink · 2').click();
  await input(page, 'Lines 2 Net').fill('2.5');
  await button(page, 'Add to Lines').click();
  await page.keyboard.type('Tape');
  await button(page, 'Tape').click();
  await button(page, 'Reorder Lines 1').press('Space');
  await page.getByText('Draggable item 1 was moved over droppable area 1').waitFor({ state: 'attached' });
  await expect
    .poll(
      async () => {
        await page.keyboard.press('ArrowDown');
        return page.getByText('was moved over droppable area 3').count();
      },
      { interval: 200 },
    )
    .toBe(1);
  await page.keyboard.press('Space');
  await savePanel(page);
  expect((await system.reread(file)).fields.lines).toEqual([
    { item: 'Ink', net: 2.5 },
    { item: 'Tape' },
    { item: 'Paper', net: 1 },
  ]);
});

test("only changes are sent, and someone else's edit is shown, not overwritten", async () => {
  const [file] = await addFiles(system, 'race/', { 'a.txt': { vendor: 'Old', count: 1, notes: 'Kept' } });
  const bea = await system.addUser('beatrix', { admin: true });
  const page = await openFile(file);
  const sent = [];
  page.on('request', (request) => request.method() === 'PATCH' && sent.push(request.postDataJSON()));

  await input(page, 'Vendor').fill('Mine');
  await input(page, 'Count').fill('');
  // Her edit lands after the console has looked for one, just before its own write.
  await page.route(
    '**/fields',
    (route) =>
      system.change(file, { set: { vendor: 'Theirs', notes: 'Hers' } }, bea).then(() => route.continue()),
    { times: 1 },
  );
  browser.expectRefusal(412);
  await button(panel(page), 'Save').click();
  await fieldIn(page, 'Vendor').getByText('beatrix changed this meanwhile to Theirs').waitFor();
  expect((await system.reread(file)).fields).toEqual({ vendor: 'Theirs', count: 1, notes: 'Hers' });
  expect(await input(page, 'Notes').inputValue()).toBe('Hers');

  await button(page, 'Keep mine').click();
  await savePanel(page);
  expect(sent.at(-1)).toEqual({ set: { vendor: 'Mine' }, clear: ['count'] });
  expect((await system.reread(file)).fields).toEqual({ vendor: 'Mine', notes: 'Hers' });
  await page.getByRole('tab', { name: 'History' }).click();
  await panel(page).getByText('Vendor: Theirs → Mine').waitFor();
});

test('a refused value is explained at its field, and nothing typed is lost by accident', async () => {
  const [file] = await addFiles(system, 'strict/', { 'a.txt': undefined, 'b.txt': undefined });
  const page = await openFile(file);

  await fieldIn(page, 'Vendor').getByText('A value is required.').waitFor();
  await input(page, 'Vendor').fill('Acme');
  await input(page, 'Count').fill('2,5');
  browser.expectRefusal(422);
  await button(panel(page), 'Save').click();
  expect(await fieldIn(page, 'Count').getByRole('alert').textContent()).toContain('2,5');

  await page.getByRole('grid').getByText('b.txt').click();
  await button(page.getByRole('dialog'), 'Cancel').click();
  expect(await input(page, 'Vendor').inputValue()).toBe('Acme');
  await button(panel(page), 'Discard').click();
  expect(await input(page, 'Vendor').inputValue()).toBe('');
  await page.keyboard.press('j');
  await panel(page).getByRole('heading', { name: 'b.txt' }).waitFor();
  expect((await system.reread(file)).fields).toEqual({});
});

test('Back asks before it loses what was typed', async () => {
  await addFiles(system, 'back/', { 'a.txt': undefined });
  const page = await browser.open(folderPath('back/'));
  const goBack = () => page.evaluate(() => history.back());

  await page.getByRole('grid').getByText('a.txt').click();
  await input(page, 'Vendor').fill('Acme');
  const editing = page.url();
  await goBack();
  await submit(page, 'Cancel');
  expect([page.url(), await input(page, 'Vendor').inputValue()]).toEqual([editing, 'Acme']);

  await goBack();
  await submit(page, 'Discard and leave');
  await panel(page).waitFor({ state: 'detached' });
  expect(page.url()).toBe(`${system.connection.url}${folderPath('back/')}`);
});

test('a preview is not a download', async () => {
  const trigger = { type: 'event', events: ['file.downloaded', 'file.previewed'], path: 'seen/**' };
  const steps = [{ type: 'setFields', set: { vendor: '{{ event.type }}' } }];
  await system.api.automations.put({ params: { key: 'seen' }, body: { name: 'Seen', trigger, steps } });
  const markup = await system.addFile('seen/page.html', undefined, '<b>Hello</b>');
  const [archive] = await addFiles(system, 'seen/', { 'a.zip': undefined });
  const page = await openFile(markup);

  await panel(page).getByText('<b>Hello</b>').waitFor();
  await system.settle();
  expect((await system.reread(markup)).fields).toEqual({ vendor: 'file.previewed' });
  const { url } = await system.api.files.preview({ params: markup });
  expect((await fetch(url)).headers.get('content-type')).toBe('text/plain; charset=utf-8');
  await expect(system.api.files.preview({ params: archive })).rejects.toMatchObject({ code: 'no_preview' });

  await system.settle();
  await button(panel(page), 'Download').click();
  await expect.poll(async () => (await system.reread(markup)).fields).toEqual({ vendor: 'file.downloaded' });
});

test('a flag is explained, and fixed on the spot', async () => {
  const [file] = await addFiles(system, 'flags/', { 'a.txt': { status: 'paid' } });
  await define(FIELDS.map((field) => (field.key === 'status' ? { ...field, options: ['new'] } : field)));
  const page = await openFile(file);

  await fieldIn(page, 'Status').getByText('no longer one of the choices').waitFor();
  await button(fieldIn(page, 'Status').locator('.notice'), 'Clear').click();
  await savePanel(page);
  expect(await system.reread(file)).toMatchObject({ flags: [] });
});

test('a PDF is drawn beside its fields, and a suggestion is accepted with one key', async () => {
  const pdf = await PDFDocument.create();
  const font = await pdf.embedFont(StandardFonts.Helvetica);
  const text =
    'Acme Ltd\nInvoice\nInvoice number: 2026-17\nInvoice date: 2026-03-01\nDue date: 2026-03-31\nTotal: 120.00 EUR';
  pdf.addPage().drawText(text, { font, x: 50, y: 750, size: 14 });
  const file = await system.addFile('read/invoice.pdf', undefined, await pdf.save());
  await system.settle();
  const page = await openFile(file);

  const hasInk = (canvas) =>
    canvas
      .getContext('2d')
      .getImageData(0, 0, canvas.width, canvas.height)
      .data.some((value, at) => at % 4 === 0 && value > 0 && value < 128);
  await expect
    .poll(() => page.getByRole('img', { name: 'Page 1 of invoice.pdf' }).evaluate(hasInk), { interval: 250 })
    .toBe(true);
  await fieldIn(page, 'Due').getByText('Suggested Due: Mar 31, 2026').waitFor();
  await page.keyboard.press('a');
  await expect.poll(() => input(page, 'Due').inputValue()).toBe('2026-03-31');
  expect((await system.reread(file)).fields.due).toBe('2026-03-31');
});
