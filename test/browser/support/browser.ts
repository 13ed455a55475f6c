import { setTimeout as sleep } from 'node:timers/promises';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, test as anyTest, beforeAll, expect } from 'vitest';
import { findChromium, QUIET_FLAGS } from './chromium.ts';

const executablePath = findChromium();

if (!executablePath) console.warn('Chromium is not on PATH, so the browser tests are skipped.');

export const test = anyTest.skipIf(!executablePath);

export const LAPTOP = { width: 1440, height: 900 };
export const PHONE = { width: 390, height: 844 };

/** Notes whatever a page does that it never should: an error, a breach of its policy, a call to another host. */
async function watch(context, origins, faults) {
  context.on('weberror', (event) => faults.push(`Uncaught: ${event.error().stack}`));
  context.on('dialog', (dialog) =>
    dialog.type() === 'beforeunload' ? dialog.accept() : faults.push(`Dialog: ${dialog.message()}`),
  );
  context.on('console', (message) => {
    if (message.type() === 'error') faults.push(`${message.text()} (${message.location().url})`);
  });
  const isForeign = (url) => url.protocol.startsWith('http') && !origins.includes(url.origin);
  await context.route(isForeign, (route) => {
    faults.push(`Another host: ${route.request().url()}`);
    return route.abort();
  });
}

/** Makes code and answers arrive late and out of order, as they do on a busy machine. */
function addJitter(context, longest) {
  return context.route(/\/(assets|v1)\//, async (route) => {
    await sleep(Math.random() * longest);
    await route.fallback();
  });
}

/** One Chromium for the tests of a file. A test fails if any of its pages has a fault that it did not expect. */
export function useBrowser(system) {
  let browser;
  const faults = [];
  const expected = [];
  beforeAll(async () => {
    if (executablePath) browser = await chromium.launch({ executablePath, args: QUIET_FLAGS });
  });
  afterEach(async () => {
    await Promise.all((browser?.contexts() ?? []).map((context) => context.close()));
    const patterns = expected.splice(0);
    expect(faults.splice(0).filter((fault) => !patterns.some((pattern) => pattern.test(fault)))).toEqual([]);
  });
  afterAll(() => browser?.close());

  return {
    /** Opens a path by the link that `npm start` prints. With `token: null`, nobody is signed in. */
    async open(path, { token = system.connection.token, link = '', origins = [], ...options } = {}) {
      const { url, s3 } = system.connection;
      const context = await browser.newContext({
        ...{
          baseURL: url,
          viewport: LAPTOP,
          locale: 'en-US',
          timezoneId: 'Europe/Berlin',
          reducedMotion: 'reduce',
        },
        ...options,
      });
      context.setDefaultTimeout(Number(process.env.BROWSER_TIMEOUT_MS ?? 45_000));
      await watch(context, [url, s3.endpoint, ...origins], faults);
      if (process.env.BROWSER_JITTER_MS) await addJitter(context, Number(process.env.BROWSER_JITTER_MS));
      const page = await context.newPage();
      const answer = await page.goto(token ? `${path}#token=${token}${link}` : path);
      expect(answer.status()).toBe(200);
      return page;
    },
    /** Chromium logs every refused request as an error. */
    expectRefusal(status) {
      expected.push(new RegExp(`^Failed to load resource.* ${status}`));
    },
    expectFault(pattern) {
      expected.push(pattern);
    },
  };
}

/** What axe finds that is serious or critical, each with the elements concerned. */
export async function axeFindings(page) {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() =>
    window.axe.run({ preload: false, resultTypes: ['violations'] }),
  );
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(
      ({ id, nodes }) =>
        `${id}: ${nodes
          .slice(0, 3)
          .map(({ html, any }) => `${html.slice(0, 200)} ${any[0]?.message ?? ''}`)
          .join(' | ')}`,
    );
}

export async function expectAccessible(page) {
  expect.soft(await axeFindings(page)).toEqual([]);
}
