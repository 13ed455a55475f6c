import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { builtConsole } from '../local/cloud/console-build.ts';
import type { Connection } from '../local/data-folder.ts';
import { startRunner } from '../local/runner.ts';
import { findChromium, QUIET_FLAGS } from '../test/browser/support/chromium.ts';

/** Gives `measure` an empty workspace and a page in Chromium, which must be on PATH. */
export async function inBrowser<T>(measure: (page: Page, connection: Connection) => Promise<T>): Promise<T> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error('This benchmark needs Chromium on PATH.');
  await builtConsole();
  const folder = await mkdtemp(join(tmpdir(), 'fieldstone-bench-'));
  const runner = await startRunner({ port: 0, data: folder, variables: { POWERTOOLS_LOG_LEVEL: 'ERROR' } });
  const browser = await chromium.launch({ executablePath, args: QUIET_FLAGS });
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    page.setDefaultTimeout(120_000);
    return await measure(page, runner.connection);
  } finally {
    await browser.close();
    await runner.stop();
    await rm(folder, { recursive: true, force: true });
  }
}
