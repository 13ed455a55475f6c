import { expect, test } from 'vitest';
import { DAY } from '../../../shared/util/time.ts';
import { useSystem } from '../../support/system.ts';
import { halves, lookAt } from '../thumbnails/pictures.ts';

const system = useSystem();
const BROWSER = { accept: 'text/html,application/xhtml+xml,*/*;q=0.8' };

async function linkTo(file, more = { page: true }) {
  const body = { expiresAt: new Date(Date.now() + DAY).toISOString(), ...more };
  return (await system.api.links.create({ params: { id: file.id }, body })).url;
}

const visit = (url, headers = BROWSER) => fetch(url, { headers, redirect: 'manual' });
const attribute = (html, pattern) => pattern.exec(html)[1].replaceAll('&#38;', '&');

test('a browser gets the picture and a button, and other tools and older links get the file', async () => {
  const file = await system.addFile('shown/<b>.jpg', undefined, await halves().jpeg().toBuffer());
  const url = await linkTo(file);
  const answer = await visit(url);
  const html = await answer.text();
  const picture = attribute(html, /<img src="([^"]+)"/);
  expect((await lookAt(picture)).size).toEqual([800, 400]);
  expect(html).not.toContain('<b>');
  expect(answer.headers.get('content-security-policy')).toContain(`img-src ${new URL(picture).origin};`);

  const button = new URL(attribute(html, /href="([^"]+)">Download/), url);
  const statuses = [await visit(button), await visit(url, {}), await visit(await linkTo(file, {}))];
  expect(statuses.map(({ status }) => status)).toEqual([303, 303, 303]);
});

test.each([
  ['a.mp4', /<video controls/],
  ['a.mp3', /<audio controls/],
  ['a.html', /<pre>&#60;script&#62;<\/pre>/],
  ['a.zip', /class="badge"[^>]*>ZIP</],
  ['broken.png', /class="badge"[^>]*>PNG</],
])('%s is shown by its kind', async (name, markup) => {
  const url = await linkTo(await system.addFile(`kinds/${name}`, undefined, '<script>'));
  expect(await (await visit(url)).text()).toMatch(markup);
});

test('a folder with a password shows tiles only once it is given, and its pages stay open', async () => {
  await system.addFile('album/a.png', undefined, await halves(90, 60).png().toBuffer());
  await system.settle();
  const url = await linkTo(await system.lookup('album/'), { page: true, password: 'open up' });
  expect([(await visit(url)).status, (await visit(`${url}?path=a.png&download=true`)).status]).toEqual([
    401, 401,
  ]);

  const form = { method: 'POST', headers: BROWSER, body: new URLSearchParams({ password: 'open up' }) };
  const html = await (await fetch(url, form)).text();
  expect((await lookAt(attribute(html, /<img src="([^"]+)"/))).size).toEqual([90, 60]);
  const tile = await visit(new URL(attribute(html, /<li><a href="([^"]+)"/), url));
  expect(await tile.text()).toContain('Preview of a.png');
});
