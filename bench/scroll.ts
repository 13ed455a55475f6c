/** Scrolls the console's grid over 10,000 files in Chromium, which must be on PATH. */

import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type CDPSession, chromium, type Page } from 'playwright-core';
import { builtConsole } from '../local/cloud/console-build.ts';
import { startRunner } from '../local/runner.ts';
import { createClient } from '../shared/contract/client.ts';
import { findChromium, QUIET_FLAGS } from '../test/browser/support/chromium.ts';
import { seedSearch } from './search-data.ts';
import { median, percentile } from './statistics.ts';

const FILES = 10_000;
const FRAMES = 300;
const COLUMNS = ['vendor', 'status', 'amount', 'due', 'labels'];

/** In pixels a frame. A wheel brings a row or two into view, and a dragged scroll bar a whole new screenful. */
const SPEEDS = { wheel: 50, fling: 200, drag: 1100 };

interface ScrollFigures {
  scrolling: string;
  /** From one frame to the next. A 60 Hz display allows 16.7. */
  medianMs: number;
  p95Ms: number;
  /** The page's own thread, in CPU time for each frame, which a busy machine changes far less. */
  cpuMs: number;
  scriptMs: number;
  styleMs: number;
  layoutMs: number;
}

declare function requestAnimationFrame(callback: (time: number) => void): void;

/** Runs in the page, and answers how long each frame took. */
async function scrollBy(grid: { scrollTop: number }, [pixels = 0, frames = 0]: number[]): Promise<number[]> {
  const nextFrame = (): Promise<number> => new Promise((resolve) => requestAnimationFrame(resolve));
  const durations: number[] = [];
  let last = await nextFrame();
  for (let frame = 1; frame <= frames; frame++) {
    grid.scrollTop = frame * pixels;
    const now = await nextFrame();
    durations.push(now - last);
    last = now;
  }
  return durations;
}

async function readMetrics(session: CDPSession): Promise<Map<string, number>> {
  const { metrics } = await session.send('Performance.getMetrics');
  return new Map(metrics.map(({ name, value }) => [name, value]));
}

function tenths(value = 0): number {
  return Math.round(value * 10) / 10;
}

async function measure(page: Page, scrolling: string, pixels: number): Promise<ScrollFigures> {
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const before = await readMetrics(session);
  const durations = await page.locator('[role=grid]').evaluate(scrollBy, [pixels, FRAMES]);
  const after = await readMetrics(session);
  await session.detach();
  // A grid that drew nothing would be fast too.
  await page.locator(`[data-row="${Math.floor((pixels * FRAMES) / 34) + 1}"] .name`).waitFor();

  const eachFrame = (name: string): number =>
    tenths((1000 * ((after.get(name) ?? 0) - (before.get(name) ?? 0))) / FRAMES);
  return {
    scrolling,
    medianMs: tenths(median(durations)),
    p95Ms: tenths(percentile(durations, 0.95)),
    cpuMs: eachFrame('TaskDuration'),
    scriptMs: eachFrame('ScriptDuration'),
    styleMs: eachFrame('RecalcStyleDuration'),
    layoutMs: eachFrame('LayoutDuration'),
  };
}

async function measureAll(address: string): Promise<ScrollFigures[]> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error('This benchmark needs Chromium on PATH.');
  const browser = await chromium.launch({ executablePath, args: QUIET_FLAGS });
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    page.setDefaultTimeout(120_000);
    await page.goto(address);
    // Every page is loaded first, since the server shares the machine with the browser.
    await page.locator('[role=grid]').press('End');
    await page.locator(`[data-row="${FILES - 1}"] .name`).waitFor();

    const figures: ScrollFigures[] = [];
    for (const [name, pixels] of Object.entries(SPEEDS)) figures.push(await measure(page, name, pixels));
    return figures;
  } finally {
    await browser.close();
  }
}

export async function benchScroll(): Promise<ScrollFigures[]> {
  await builtConsole();
  const folder = await mkdtemp(join(tmpdir(), 'fieldstone-bench-'));
  const runner = await startRunner({ port: 0, data: folder, variables: { POWERTOOLS_LOG_LEVEL: 'ERROR' } });
  try {
    const { url, token } = runner.connection;
    await seedSearch(createClient(runner.connection), runner.connection, FILES);
    const columns = COLUMNS.map((key) => `column=${key}`).join('&');
    return await measureAll(`${url}/files?${columns}#token=${token}`);
  } finally {
    await runner.stop();
    await rm(folder, { recursive: true, force: true });
  }
}
