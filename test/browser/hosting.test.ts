import { gzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { useSystem } from '../support/system.ts';
import { folderPath, panel, row } from './support/actions.ts';
import { test, useBrowser } from './support/browser.ts';

const system = useSystem();
const browser = useBrowser(system);

const MARKUP = '<img src=x onerror=alert(1)><b>bold';

test('markup in names and values stays text', async () => {
  const fields = [
    { key: 'note', name: MARKUP, type: 'string', filterable: true },
    { key: 'kind', type: 'select', options: [MARKUP], filterable: true },
  ];
  await system.defineSchema(fields);
  await system.api.users.put({ params: { key: 'admin' }, body: { name: MARKUP, admin: true } });
  const file = await system.addFile(`${MARKUP}/${MARKUP}.html`, { note: MARKUP, kind: MARKUP }, MARKUP);
  await system.settle();
  const page = await browser.open(folderPath(`${MARKUP}/`));
  const injected = () => page.locator('img[src=x], b:text-is("bold")').count();

  await expect.poll(() => row(page, `${MARKUP}.html`).getByText(MARKUP, { exact: true }).count()).toBe(2);
  await page.getByRole('group', { name: MARKUP }).getByText(MARKUP).last().waitFor();
  expect(await injected()).toBe(0);

  await page.goto(folderPath(`${MARKUP}/`, { file: file.id }));
  await panel(page).locator('pre').getByText(MARKUP).waitFor();
  await page.getByRole('tab', { name: 'History' }).click();
  await panel(page).getByText(`${MARKUP}: ${MARKUP}`).waitFor();
  expect(await injected()).toBe(0);
});

test('the policy stops inline code and styles, and any other host', async () => {
  const page = await browser.open('/jobs');
  browser.expectFault(/Content Security Policy/);
  const violated = await page.evaluate(async () => {
    const directives = new Set();
    document.addEventListener('securitypolicyviolation', (event) => directives.add(event.effectiveDirective));
    document.head.append(
      Object.assign(document.createElement('script'), { textContent: 'window.ran = true' }),
    );
    document.head.append(
      Object.assign(document.createElement('style'), { textContent: 'body { display: none }' }),
    );
    // Another origin, which is this same server.
    await fetch(`http://localhost:${location.port}/v1/health`).catch(() => {});
    while (directives.size < 3) await new Promise(requestAnimationFrame);
    return { directives: [...directives].sort(), ran: 'ran' in window };
  });
  expect(violated).toEqual({ directives: ['connect-src', 'script-src-elem', 'style-src-elem'], ran: false });
});

test('the first load is under 300 KB gzipped, and holds no editor', async () => {
  await system.addFile('first/a.txt');
  await system.settle();
  const page = await browser.open(folderPath('first/'));
  await row(page, 'a.txt').waitFor();
  await page.getByRole('group', { name: 'Extension' }).waitFor();

  const loaded = await page.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name));
  const urls = [system.connection.url, ...new Set(loaded.filter((url) => url.includes('/assets/')))];
  const contents = await Promise.all(urls.map(async (url) => (await fetch(url)).text()));
  const bytes = contents.reduce((sum, content) => sum + gzipSync(content).length, 0);
  console.log(`The first load is ${bytes} bytes gzipped, in ${urls.length} files.`);
  expect(bytes).toBeGreaterThan(100_000);
  expect(bytes).toBeLessThan(300_000);
  expect(contents.join()).not.toMatch(/cm-scroller|pdfjsVersion|signature-pad|code_challenge/);
});

test('every screen is the page, the API is beside it, and a missing asset is not found', async () => {
  const get = (path) => system.http('GET', path);
  const [root, deep, asset, api] = await Promise.all(
    ['/', '/schema/fields/a.b', '/assets/none.js', '/v1/none'].map(get),
  );
  expect(deep.body).toBe(root.body);
  expect(root.headers.get('cache-control')).toBe('no-cache');
  expect(root.headers.get('content-security-policy')).not.toMatch(/unsafe|\*/);
  expect([asset.status, api.status, api.body.status]).toEqual([404, 404, 404]);
});
