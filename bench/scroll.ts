/** Scrolls the console's grid over 10,000 files in Chromium, which must be on PATH. */

import type { CDPSession, Page } from 'playwright-core';
import { createClient } from '../shared/contract/client.ts';
import { inBrowser } from './browser.ts';
import { seedSearch } from './search-data.ts';
import { median, percentile } from './statistics.ts';

export const SCROLLED_FILES = 10_000;
const FRAMES = 300;
const COLUMNS = ['vendor', 'status', 'amount', 'due', 'labels'];

/** In pixels a frame. A wheel brings a row or two into view, and a dragged scroll bar a whole new screenful. */
const SPEEDS = { wheel: 50, fling: 200, drag: 1100 };

export interface ScrollFigures {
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
  const top = (await page.locator('[role=grid] .name').first().boundingBox())?.y ?? Number.NaN;
  if (!(Math.abs(top) < 2000)) throw new Error('The rows did not follow the scrolling.');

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

/** Scrolls the list or the gallery that the page shows. `last` selects what stands at its end. */
export async function measureScrolling(page: Page, last: string): Promise<ScrollFigures[]> {
  // Every page is loaded first, since the server shares the machine with the browser.
  await page.locator('[role=grid]').press('End');
  await page.locator(last).waitFor();

  const figures: ScrollFigures[] = [];
  for (const [name, pixels] of Object.entries(SPEEDS)) figures.push(await measure(page, name, pixels));
  return figures;
}

export function benchScroll(): Promise<ScrollFigures[]> {
  return inBrowser(async (page, connection) => {
    await seedSearch(createClient(connection), connection, SCROLLED_FILES);
    const columns = COLUMNS.map((key) => `column=${key}`).join('&');
    await page.goto(`${connection.url}/files?${columns}#token=${connection.token}`);
    return measureScrolling(page, `[data-row="${SCROLLED_FILES - 1}"] .name`);
  });
}
