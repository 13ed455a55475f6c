import { join } from 'node:path';
import { beforeAll, describe, expect } from 'vitest';
import { useSystem } from '../support/system.ts';
import { folderPath } from './support/actions.ts';
import { axeFindings, LAPTOP, PHONE, test, useBrowser } from './support/browser.ts';
import { addFiles, defineInvoices } from './support/workspace.ts';

/** With this set to a folder, a picture of every screen in every state is saved there. */
const { SCREENSHOTS } = process.env;

const system = useSystem();
const browser = useBrowser(system);

/** Each screen that lists something, with what it says when there is nothing. */
const LISTS = {
  [folderPath('')]: 'No files here yet',
  [folderPath('', { mode: 'table' })]: 'No rows',
  [folderPath('', { mode: 'chart' })]: 'Nothing to chart',
  '/requests': 'Nothing is asked of you',
  '/approvals': 'Nothing to approve',
  '/notifications': 'No notifications',
  '/suggestions': 'Nothing to review',
  '/review': 'Nothing to review',
  '/jobs': 'No jobs yet',
  '/schema': 'Choose a field or a category',
  '/schema/history': 'Nothing has been promoted yet',
  '/templates': 'No templates yet',
  '/automations': 'No automations yet',
  '/runs': 'No runs',
  '/people': 'None yet.',
  '/grants': 'No grants yet',
  '/inboxes': 'No inboxes yet',
  '/settings': 'None yet.',
  '/health': 'No dead letters',
};

/** These are never empty. */
const OTHERS = ['/shares', '/tokens', '/reference'];

/** Goes to a screen without loading the page anew, by way of an empty one so that nothing of the last is left. */
async function go(page, path) {
  const push = (to) => history.pushState(null, '', to);
  await page.evaluate(push, '/nowhere');
  await page.getByText('There is no such page').waitFor();
  await page.evaluate(push, path);
}

async function photograph(page, look, path) {
  const name = path
    .replace(/(share|folder|file)=[^&]*/g, (pair) => (pair.startsWith('file') ? 'panel' : ''))
    .replace(/\W+/g, '-');
  if (SCREENSHOTS) await page.screenshot({ path: join(SCREENSHOTS, `${look}${name}.png`) });
}

/** Pictures of a state, at both widths. */
async function photographTwice(page, state, path) {
  if (!SCREENSHOTS) return;
  await photograph(page, state, path);
  await page.setViewportSize(PHONE);
  await photograph(page, `narrow-${state}`, path);
  await page.setViewportSize(LAPTOP);
}

test('every screen says so when it has nothing to show', async () => {
  const page = await browser.open('/tokens');
  for (const [path, words] of Object.entries(LISTS)) {
    await go(page, path);
    await page.getByRole('main').getByText(words).first().waitFor();
    await photographTwice(page, 'empty', path);
  }
});

test('every screen shows that it is loading, says why it could not, and tries again', async () => {
  browser.expectRefusal(400);
  const page = await browser.open('/nowhere');
  const main = page.getByRole('main');
  const outage = Promise.withResolvers();
  const refuse = (route) => route.fulfill({ status: 400, json: { detail: 'Out of order.' } });
  await page.route(/\/v1\/(?!me$|settings$|schema$)/, (route) => outage.promise.then(() => refuse(route)));
  await page.reload();
  const onEveryScreen = async (look, sign) => {
    for (const path of [...Object.keys(LISTS), ...OTHERS]) {
      await go(page, path);
      await main.getByRole('heading', { level: 1 }).waitFor();
      await sign.first().waitFor();
      await photographTwice(page, look, path);
    }
  };

  await onEveryScreen('loading', main.getByRole('status', { name: 'Loading' }));
  outage.resolve();
  await onEveryScreen('failed', main.getByText('Out of order.'));
  await page.unrouteAll({ behavior: 'wait' });
  await main.getByRole('button', { name: 'Try again' }).click();
  await main.getByText('/v1/health').waitFor();
});

describe('with something on every screen', () => {
  const paths = [...Object.keys(LISTS).slice(3), ...OTHERS];

  beforeAll(async () => {
    const { api } = system;
    // Nothing is certain enough for this category, so all that is read becomes a suggestion.
    const unsure = {
      ...{ key: 'unsure', match: { $path: { _starts_with: 'unsure/' } }, fields: ['vendor', 'total', 'due'] },
      extract: { vendor: 'invoice.seller', total: 'invoice.total', due: 'invoice.dueDate' },
      threshold: 1,
    };
    await defineInvoices(system, [unsure]);
    for (const seller of ['Initech Ltd', 'Hooli GmbH']) {
      const text = `${seller}\nInvoice\nInvoice number: 17\nDue date: 2026-03-31\nTotal: 120.00 EUR`;
      await system.addFile(`unsure/${seller}.txt`, undefined, text);
    }
    await system.addUser('bea', { groups: ['finance'], grants: { 'invoices/': 'write' } });
    const automations = {
      ask: {
        trigger: { type: 'condition', path: 'invoices/*/' },
        steps: [
          { type: 'requestFile', assignee: 'user:admin', destinations: ['./summary'], deadline: '7 days' },
        ],
      },
      check: {
        trigger: { type: 'event', events: ['file.fields_changed'] },
        filter: { total: { _gt: 100 } },
        steps: [
          { type: 'script', code: 'return file.name;' },
          { type: 'fail', message: 'Too dear.' },
        ],
      },
      weekly: {
        trigger: { type: 'schedule', days: ['mon'], times: ['08:00'] },
        steps: [{ type: 'email', to: 'group:finance', subject: 'Monday', body: 'Hello' }],
      },
    };
    for (const [key, body] of Object.entries(automations))
      await api.automations.put({ params: { key }, body: { name: key, ...body } });
    await api.extraction.putTemplate({
      params: { key: 'acme' },
      body: { name: 'Acme', keywords: ['Acme'], fields: { total: { label: 'To pay' } } },
    });
    await api.inbox.put({
      params: { key: 'bills' },
      body: { address: 'bills@example.com', share: 'files', path: 'invoices/' },
    });
    await api.secrets.put({ params: { key: 'hook' }, body: { value: 'not a real secret' } });
    const [file] = await addFiles(system, 'invoices/2026/', {
      'acme.txt': {
        vendor: 'Acme',
        total: 120,
        status: 'new',
        due: '2026-03-31',
        lines: [{ item: 'Paper', net: 100 }],
      },
      'globex.txt': { vendor: 'Globex', total: 80, status: 'paid' },
    });
    await api.bulk.edit({
      body: { folder: 'invoices/', filter: {}, append: { remarks: ['Seen'] } },
      wait: 20,
    });
    await system.settle();

    const looks = [
      {},
      { file: file.id },
      { mode: 'table', rows: 'lines' },
      { mode: 'chart' },
      { mode: 'gallery' },
      { mode: 'board' },
      { filter: '{"total":{"_gte":100}}' },
    ];
    paths.push(...looks.map((look) => folderPath('invoices/2026/', look)));
    paths.push(
      '/start',
      '/schema/fields/status',
      '/schema/categories/invoice',
      '/templates/acme',
      '/automations/check',
      '/automations/weekly',
    );
  });

  test.for([
    ['laptop', LAPTOP, 'light'],
    ['phone', PHONE, 'dark'],
  ])('each fits a %s, and axe finds nothing serious', async ([look, viewport, colorScheme]) => {
    const page = await browser.open('/nowhere', { viewport, colorScheme });
    const findings = [];
    for (const path of paths) {
      await go(page, path);
      await page.getByRole('main').getByRole('heading').first().waitFor();
      if (path === '/suggestions') await page.getByText('Suggested Due').first().waitFor();
      if (path.includes('file=')) await page.getByText('content of').waitFor();
      await expect.poll(() => page.getByRole('status', { name: 'Loading' }).count()).toBe(0);
      findings.push(...(await axeFindings(page)).map((finding) => `${path} ${finding}`));
      const spilling = await page
        .locator('main, .page, .bar, .panel')
        .evaluateAll((all) =>
          all.filter((box) => box.scrollWidth > box.clientWidth + 1).map((box) => box.className),
        );
      findings.push(...spilling.map((box) => `${path} is too wide in "${box}"`));
      await photograph(page, look, path);
    }
    expect(findings).toEqual([]);
  });

  test('suggestions are answered from their list, one key each', async () => {
    const page = await browser.open('/suggestions');
    const suggestions = page.getByText(/^Suggested /);
    const valuesSet = async () =>
      (await system.searchAll({ folder: 'unsure/' })).flatMap(({ fields }) => Object.keys(fields));

    await expect.poll(() => suggestions.count()).toBe(6);
    await page.keyboard.press('x');
    await expect.poll(() => suggestions.count()).toBe(5);
    await page.keyboard.press('a');
    await expect.poll(valuesSet).toEqual(['total']);
  });
});
