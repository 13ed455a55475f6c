/** How soon a gallery of new photos is complete, and how one of 10,000 scrolls. */

import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import sharp from 'sharp';
import { landscape, MOODS } from '../local/sample/landscapes.ts';
import { Dice } from '../local/sample/random.ts';
import { type Client, createClient } from '../shared/contract/client.ts';
import { inBrowser } from './browser.ts';
import { measureScrolling, SCROLLED_FILES, type ScrollFigures } from './scroll.ts';
import { seedSearch } from './search-data.ts';

const PHOTOS = 60;
const FRAME = { width: 4000, height: 3000 };

/** At this size, all the photos are on the screen at once. */
const SMALL_TILES = 100;
const USUAL_TILES = 190;

interface FillFigures {
  visit: string;
  /** From the click on the folder until so many pictures are showing. */
  firstMs: number;
  halfMs: number;
  allMs: number;
}

/** A drawn landscape with a sensor's grain, which makes it as large and as slow to decode as a camera's. */
async function photo(): Promise<Buffer> {
  const scene = landscape(new Dice('bench'), FRAME, MOODS[0] as (typeof MOODS)[number]);
  const grain = await sharp(randomBytes(FRAME.width * FRAME.height * 3), { raw: { ...FRAME, channels: 3 } })
    .linear(0.14, 110)
    .raw()
    .toBuffer();
  return sharp(Buffer.from(scene))
    .composite([{ input: grain, raw: { ...FRAME, channels: 3 }, blend: 'overlay' }])
    .jpeg({ quality: 93 })
    .toBuffer();
}

async function uploadPhotos(api: Client): Promise<void> {
  const original = await photo();
  console.log(`${PHOTOS} photos of 12 megapixels and ${(original.length / 1e6).toFixed(1)} MB each.`);
  for (let number = 0; number < PHOTOS; number++) {
    // Bytes after a JPEG's end give each photo a content of its own, so that each is drawn.
    const body = Buffer.concat([original, Buffer.from(String(number))]);
    const { url, method, headers } = await api.files.upload({
      body: { share: 'files', path: `photos/${number}.jpg`, size: body.length, contentType: 'image/jpeg' },
    });
    await fetch(url, { method, headers, body });
  }
  while ((await api.system.status()).pending > 0) await sleep(200);
}

/** Runs in the page. It opens the folder, and notes when each picture has loaded. */
const OPEN_FOLDER = `new Promise((resolve) => {
  const [start, times] = [performance.now(), []];
  document.addEventListener('load', ({ target }) => {
    if (target.matches('.tile img') && times.push(performance.now() - start) === ${PHOTOS}) resolve(times);
  }, true);
  document.querySelector('nav a[href*="folder=photos"]').click();
})`;

/** The page is loaded anew each time, so the second visit has only what the server and the browser's cache keep. */
async function measureFilling(page: Page, url: string, visit: string): Promise<FillFigures> {
  await page.goto(`${url}/jobs`);
  await page.getByRole('link', { name: 'photos', exact: true }).waitFor();
  const times = (await page.evaluate<number[]>(OPEN_FOLDER)).map(Math.round);
  return { visit, firstMs: times[0] ?? 0, halfMs: times[PHOTOS / 2 - 1] ?? 0, allMs: times.at(-1) ?? 0 };
}

/** Runs in the page. The 10,000 files are in search alone, so their tiles are answered with the photos' thumbnails. */
function lendThumbnails(urls: string[]): void {
  const realFetch = fetch;
  let lent = 0;
  globalThis.fetch = async (input, init) => {
    if (!String(input).endsWith('/v1/thumbnails')) return realFetch(input, init);
    const { ids }: { ids: string[] } = JSON.parse(String(init?.body));
    return Response.json({
      items: ids.map((id) => ({ id, status: 'ready', url: urls[lent++ % urls.length] })),
    });
  };
}

const setTileSize = (page: Page, size: number): Promise<unknown> =>
  page.evaluate(`localStorage.setItem('fieldstone.tiles', ${size})`);

export function benchGallery(): Promise<{ filling: FillFigures[]; scrolling: ScrollFigures[] }> {
  return inBrowser(async (page, connection) => {
    const { url, token } = connection;
    const api = createClient(connection);
    await seedSearch(api, connection, SCROLLED_FILES);
    await uploadPhotos(api);
    await page.goto(`${url}/tokens#token=${token}`);
    await setTileSize(page, SMALL_TILES);
    const filling = [await measureFilling(page, url, 'first'), await measureFilling(page, url, 'second')];

    const urls = await page.evaluate<string[]>(
      `[...document.querySelectorAll('.tile img')].map(({ src }) => src)`,
    );
    await page.addInitScript(lendThumbnails, urls);
    await setTileSize(page, USUAL_TILES);
    await page.goto(`${url}/files?folder=invoices/&mode=gallery&column=vendor`);
    return { filling, scrolling: await measureScrolling(page, `[data-index="${SCROLLED_FILES - 1}"] .name`) };
  });
}
