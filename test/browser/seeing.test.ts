import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { beforeAll, expect } from 'vitest';
import { wavOf } from '../features/extraction/documents.ts';
import { halves, heic } from '../features/thumbnails/pictures.ts';
import { useSystem } from '../support/system.ts';
import { models, paintOf, video } from './media/samples.ts';
import { button, chooseInMenu, folderPath, input, panel, savePanel, submit } from './support/actions.ts';
import { expectAccessible, PHONE, test, useBrowser } from './support/browser.ts';

const system = useSystem();
const browser = useBrowser(system);
const editable = { permissions: [{ subject: 'everyone', allow: ['show', 'write', 'edit'] }] };
const files = {};

const tile = (page, name) =>
  page.getByRole('gridcell').filter({ has: page.getByText(name, { exact: true }) });
const showAs = (page, mode) => page.getByRole('radiogroup', { name: 'Show as' }).getByTitle(mode).click();
const loaded = (scope) =>
  scope.locator('img').evaluateAll((all) => all.filter((image) => image.naturalWidth > 0).length);

beforeAll(async () => {
  await system.defineSchema([
    { key: 'tags', name: 'Tags', type: 'string', multiple: true, ...editable },
    { key: 'stage', name: 'Stage', type: 'select', options: ['Draft', 'Final'] },
  ]);
  const photos = { 'b.heic': heic(), 'broken.jpg': 'no picture' };
  for (const name of ['a', 'c'])
    photos[`${name}.jpg`] = await halves(1800, 900 + name.charCodeAt(0))
      .jpeg()
      .toBuffer();
  const folders = { photos, models: await models(), clips: { 'film.webm': video(), 'tone.wav': wavOf(8) } };
  for (const [folder, contents] of Object.entries(folders)) {
    for (const [name, content] of Object.entries(contents)) {
      const values = name === 'a.jpg' ? { tags: ['harbour', 'night'], stage: 'Draft' } : undefined;
      files[name] = await system.addFile(`${folder}/${name}`, values, content);
    }
  }
  await system.settle();
});

test('a folder of pictures opens as a gallery, with keys, a lightbox and a ZIP of the selection', async () => {
  const page = await browser.open(folderPath('photos/'));
  const gallery = page.getByRole('grid', { name: 'Gallery' });
  await expect.poll(() => loaded(gallery)).toBe(3);
  await tile(page, 'a.jpg').getByText('harbour').waitFor();
  await expectAccessible(page);
  const { width } = await tile(page, 'a.jpg').boundingBox();
  await input(page, 'Size of the tiles').fill('320');
  await expect.poll(async () => (await tile(page, 'a.jpg').boundingBox()).width).toBeGreaterThan(width * 1.4);

  await gallery.press('Enter');
  const shown = page.getByRole('dialog').getByRole('img', { name: /^Preview/ });
  await expect.poll(() => shown.evaluate((image) => image.naturalWidth)).toBe(1600);
  await expectAccessible(page);
  await page.keyboard.press('ArrowRight');
  await page.getByRole('dialog', { name: 'b.heic' }).getByText('2 of 4').waitFor();
  await page.keyboard.press('Escape');
  await page.getByRole('dialog').waitFor({ state: 'detached' });

  for (const key of ['Space', 'End', 'Shift+Space']) await page.keyboard.press(key);
  await page.getByText('3 selected').waitFor();
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Download').click()]);
  expect(download.suggestedFilename()).toBe('photos.zip');
  expect(Object.keys(unzipSync(readFileSync(await download.path())))).toEqual([
    'b.heic',
    'broken.jpg',
    'c.jpg',
  ]);

  await button(page, 'Clear the selection').click();
  await showAs(page, 'List');
  await page.goto(folderPath('photos/'));
  await expect.poll(() => loaded(page.getByRole('grid', { name: 'Files' }))).toBe(3);
});

test('on a phone, all that a selection can do is within reach', async () => {
  const page = await browser.open(folderPath('photos/'), { viewport: PHONE, colorScheme: 'dark' });
  await input(page, 'Select a.jpg').click();
  const bar = page.getByRole('toolbar', { name: 'Selection' });
  expect(await bar.evaluate((element) => element.scrollWidth <= element.clientWidth)).toBe(true);
  await expectAccessible(page);
  await chooseInMenu(page, 'More', 'Delete');
  await page.getByRole('dialog', { name: /a\.jpg/ }).waitFor();
});

test('video and audio play and seek, and a video has a tile', async () => {
  const page = await browser.open(folderPath('clips/', { mode: 'gallery' }));
  expect((await paintOf(tile(page, 'film.webm').locator('img'))).red).toBeGreaterThan(150);
  for (const [name, tag, seconds] of [
    ['film.webm', 'video', 15],
    ['tone.wav', 'audio', 5],
  ]) {
    await tile(page, name).click();
    const player = page.getByRole('dialog').locator(tag);
    await expect.poll(() => player.evaluate((media) => media.readyState)).toBeGreaterThan(0);
    await player.evaluate((media, currentTime) => Object.assign(media, { currentTime }).play(), seconds);
    await expect.poll(() => player.evaluate((media) => media.currentTime)).toBeGreaterThan(seconds);
    await button(page.getByRole('dialog'), 'Close').click();
  }
});

test('a model of each format has a tile, with the materials beside it, and can be turned', async () => {
  const page = await browser.open(folderPath('models/'));
  for (const name of Object.keys(files).filter((other) => /\.(glb|gltf|obj|stl|fbx)$/.test(other))) {
    const { share, red, green } = await paintOf(tile(page, name).locator('img'));
    expect([name, share > 0.05, green > red + 40]).toEqual([name, true, !name.startsWith('plain')]);
  }
  await tile(page, 'green.gltf').click();
  const canvas = page.getByRole('img', { name: 'Model of green.gltf' });
  await expect.poll(async () => (await paintOf(canvas)).share).toBeGreaterThan(0.02);
  const before = await paintOf(canvas);
  await canvas.dragTo(canvas, { targetPosition: { x: 500, y: 300 } });
  expect(await paintOf(canvas)).not.toEqual(before);
});

test('dragging a card sets its value, a refusal brings it back, and a view keeps the board', async () => {
  const lane = (page, name) => page.getByRole('region', { name, exact: true });
  const page = await browser.open(folderPath('photos/', { mode: 'board' }));
  await lane(page, 'Draft').getByText('a.jpg').hover();
  await page.mouse.down();
  const { x, y } = await lane(page, 'Final').boundingBox();
  await page.mouse.move(x + 60, y + 200, { steps: 6 });
  await page.mouse.up();
  await expect.poll(async () => (await system.reread(files['a.jpg'])).fields.stage).toBe('Final');
  await expectAccessible(page);

  await chooseInMenu(page, 'More actions', 'Save as a view…');
  await input(page, /^Name/).fill('Stages');
  await submit(page, 'Save');
  expect((await system.api.views.list()).items).toMatchObject([
    { layout: { type: 'board', groupBy: 'stage' } },
  ]);
  await page.getByRole('heading', { name: 'Stages' }).waitFor();
  expect(await page.getByText('Changed', { exact: true }).count()).toBe(0);
  await showAs(page, 'Gallery');
  await page.getByText('Changed', { exact: true }).waitFor();
  await page.getByRole('link', { name: 'Reset' }).click();
  await lane(page, 'Final').getByText('a.jpg').waitFor();

  browser.expectRefusal(403);
  const { token } = await system.addUser('guest', { grants: { 'photos/': 'write' } });
  const guest = await browser.open(folderPath('photos/', { mode: 'board' }), { token });
  await chooseInMenu(guest, 'Move a.jpg', 'Draft');
  await guest.getByRole('alert').waitFor();
  await lane(guest, 'Final').getByText('a.jpg').waitFor();
});

test('tags complete from those in use, and a comma or Enter ends one', async () => {
  const page = await browser.open(folderPath('photos/', { file: files['c.jpg'].id }));
  const tags = input(panel(page), 'Tags');
  await tags.pressSequentially('har');
  await page.getByRole('option', { name: 'harbour' }).click();
  await tags.pressSequentially('old town,boats');
  await tags.press('Enter');
  await savePanel(page);
  expect((await system.reread(files['c.jpg'])).fields.tags).toEqual(['harbour', 'old town', 'boats']);
});
