import { expect } from 'vitest';
import { mapConcurrently } from '../../shared/util/concurrency.ts';
import { MANNERS } from '../support/manners.ts';
import { useSystem } from '../support/system.ts';
import { button, folderPath, input, names, panel, pickFiles, savePanel, visit } from './support/actions.ts';
import { test, useBrowser } from './support/browser.ts';
import { addFiles, defineInvoices } from './support/workspace.ts';

const system = useSystem({ manners: MANNERS });
const browser = useBrowser(system);

const UPLOADS = 1000;

/** Notes each error that the page shows, however briefly. */
function watchForErrors(page) {
  return page.evaluate(() => {
    window.errorsShown = new Set();
    new MutationObserver(() => {
      for (const { textContent } of document.querySelectorAll('[role=alert]'))
        window.errorsShown.add(textContent);
    }).observe(document.body, { childList: true, subtree: true });
  });
}

test('with a concurrency of 10, the console shows no error on a tour during a burst of uploads', async () => {
  await defineInvoices(system);
  await addFiles(system, 'tour/', { 'other.txt': { vendor: 'Globex' } });
  const trigger = { type: 'event', events: ['file.uploaded'] };
  const steps = [{ type: 'search', filter: { vendor: { _eq: 'Globex' } } }];
  await system.api.automations.put({ params: { key: 'look' }, body: { name: 'Look up', trigger, steps } });
  await mapConcurrently([...Array(UPLOADS).keys()], 50, (number) => system.putObject(`burst/${number}.txt`));

  browser.expectRefusal(503);
  const page = await browser.open(folderPath('tour/'));
  await watchForErrors(page);
  await page.getByRole('grid').getByText('other.txt').waitFor();
  expect((await system.api.system.status()).pending).toBeGreaterThan(0);

  await pickFiles(page, button(page, 'Upload'), [['new.txt', 'Thank you for your order.']]);
  await page.getByRole('grid').getByText('new.txt').click();
  await panel(page).getByText('Thank you for your order.').waitFor();
  await input(page, 'Vendor').fill('Acme');
  await savePanel(page);
  await button(page, 'Close the file').click();
  await page.getByRole('searchbox').fill('acme');
  await expect.poll(() => names(page), { timeout: 60_000 }).toEqual(['new.txt']);
  await visit(page, 'Automations');
  await page.getByText('Look up').first().waitFor();
  await visit(page, 'Jobs');
  await page.getByRole('heading', { name: 'Jobs', exact: true }).waitFor();
  // If a minute has turned during the burst, search has begun to fold its snapshot.
  await page.getByText('No jobs yet').or(page.getByRole('row')).first().waitFor();

  expect(await page.evaluate(() => [...window.errorsShown])).toEqual([]);
  const ingested = async () =>
    (await system.api.search.query({ body: { folder: 'burst/', limit: 1 } })).total;
  await expect.poll(ingested, { timeout: 120_000, interval: 1000 }).toBe(UPLOADS);
  expect((await system.api.system.status()).deadLetters).toBe(0);
});
