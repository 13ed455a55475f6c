import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { THUMBNAILS_PREFIX } from '../../../shared/features/thumbnails/topology.ts';
import { refusal } from '../../support/driver.ts';
import { pixel } from '../../support/images.ts';
import { useSystem } from '../../support/system.ts';
import { BLUE, halves, heic, lookAt, pdf, psd, RED, svg } from './pictures.ts';

const system = useSystem();

const add = async (path, content) => system.addFile(path, undefined, await content);

async function ask(files, { size = undefined, api = system.api } = {}) {
  return (await api.thumbnails.get({ body: { ids: files.map(({ id }) => id), size } })).items;
}

async function drawn(files, options = {}) {
  await ask(files, options);
  await system.settle();
  return ask(files, options);
}

const distance = (left, right) => Math.max(...left.map((part, index) => Math.abs(part - right[index])));

test.each([
  ['plain.jpg', () => halves().jpeg().toBuffer(), [320, 160]],
  ['turned.JPG', () => halves().withMetadata({ orientation: 6 }).jpeg().toBuffer(), [160, 320]],
  ['wide-gamut.jpeg', () => halves().withIccProfile('p3').jpeg().toBuffer(), [320, 160]],
  [
    'print.jpg',
    () => halves().withIccProfile('cmyk').toColourspace('cmyk').jpeg().toBuffer(),
    [320, 160],
    30,
  ],
  ['deep.png', () => halves().toColourspace('rgb16').png().toBuffer(), [320, 160]],
  ['small.png', () => halves(40, 20).png().toBuffer(), [40, 20]],
  ['really-png.jpg', () => halves(600, 300).png().toBuffer(), [320, 160]],
  ['a.webp', () => halves().webp().toBuffer(), [320, 160]],
  ['a.gif', () => halves().gif().toBuffer(), [320, 160]],
  ['a.avif', () => halves().avif({ effort: 0 }).toBuffer(), [320, 160]],
  ['a.tiff', () => halves().tiff({ compression: 'lzw' }).toBuffer(), [320, 160]],
  ['phone.heic', heic, [320, 160]],
  ['packed.psd', () => psd(), [200, 100]],
  ['deep.psd', () => psd({ space: 'p3', depth: 16, packed: false }), [200, 100]],
  ['print.psb', () => psd({ space: 'cmyk', large: true }), [200, 100], 30],
  ['icon.svg', () => svg(), [320, 160]],
  ['poster.svg', () => svg('width="20000" height="10000"'), [320, 160]],
  ['pages.pdf', pdf, [320, 160]],
])('%s is drawn upright, in sRGB and without metadata', async (name, content, size, tolerance = 7) => {
  const [{ status, url }] = await drawn([await add(`kinds/${name}`, content())]);
  expect(status).toBe('ready');
  const seen = await lookAt(url);
  expect(seen).toMatchObject({ format: 'webp', size, metadata: [] });
  expect(distance(seen.first, RED)).toBeLessThan(tolerance);
  expect(distance(seen.last, BLUE)).toBeLessThan(tolerance);
});

test('it is drawn on first request, once for each content, and no event tells of it', async () => {
  const content = await halves(2000, 1000).jpeg().toBuffer();
  const stored = system.intercept({ operation: 'PutObject', text: THUMBNAILS_PREFIX }, (_call, proceed) =>
    proceed(),
  );
  const [file, twin] = [await add('once/a.jpg', content), await add('once/twin.jpg', content)];
  await system.settle();
  expect(stored.seen).toBe(0);

  const events = system.intercept({ operation: 'PutEvents' }, (_call, proceed) => proceed());
  expect(await ask([file, twin, file])).toEqual(
    [file, twin, file].map(({ id }) => ({ id, status: 'pending', url: null })),
  );
  await system.settle();
  expect(events.seen).toBe(0);
  await system.api.files.move({ params: { id: file.id }, body: { path: 'once/moved.jpg' } });
  await system.settle();
  expect(await ask([file, twin])).toMatchObject([{ status: 'ready' }, { status: 'ready' }]);
  expect(stored.seen).toBe(1);

  const [large] = await drawn([file], { size: 'large' });
  expect((await lookAt(large.url)).size).toEqual([1600, 800]);
});

test('only those who may read the file get it', async () => {
  const file = await add('private/a.png', halves(90, 30).png().toBuffer());
  await drawn([file]);
  const reader = await system.addUser('reader', { grants: { 'private/': 'read' } });
  const stranger = await system.addUser('stranger', { grants: { 'kinds/': 'admin' } });
  expect(await ask([file], { api: reader })).toMatchObject([{ status: 'ready' }]);
  const unknown = { id: 'f'.repeat(24) };
  expect(await ask([file, unknown], { api: stranger })).toEqual(
    [file, unknown].map(({ id }) => ({ id, status: 'none', url: null })),
  );
});

test('it ends with the file and with its content, and a copy gets it back', async () => {
  const content = await halves(70, 30).png().toBuffer();
  const [file, copy] = [await add('ends/a.png', content), await add('ends/copy.png', content)];
  const [before] = await drawn([file]);
  await system.api.files.delete({ params: { id: file.id } });
  await system.settle();
  expect(await ask([file])).toMatchObject([{ status: 'none' }]);
  expect((await fetch(before.url)).status).toBe(404);

  const [ofCopy] = await drawn([copy]);
  expect((await lookAt(ofCopy.url)).size).toEqual([70, 30]);
  await add(copy.path, halves(50, 30).png().toBuffer());
  await system.settle();
  expect((await fetch(ofCopy.url)).status).toBe(404);
  expect((await lookAt((await drawn([copy]))[0].url)).size).toEqual([50, 30]);
});

test('what is broken, enormous or no picture has none, and the one behind it is drawn', async () => {
  const enormous = pixel();
  enormous.writeUInt32BE(60_000, 16);
  enormous.writeUInt32BE(60_000, 20);
  enormous.writeUInt32BE(crc32(enormous.subarray(12, 29)), 29);
  const contents = {
    'cut.jpg': (await halves(900, 900).jpeg().toBuffer()).subarray(0, 900),
    'cut.psd': (await psd()).subarray(0, -500),
    'cut.heic': heic().subarray(0, 200),
    'text.png': 'no picture',
    'text.pdf': '%PDF-1.7 and nothing more',
    'empty.gif': '',
    'enormous.png': enormous,
    'notes.txt': 'words',
    'sound.png': await halves(64, 32).png().toBuffer(),
  };
  const files = await Promise.all(Object.entries(contents).map(([name, bytes]) => add(`bad/${name}`, bytes)));
  expect((await drawn(files)).map(({ status }) => status)).toEqual([...Array(8).fill('none'), 'ready']);
});

test('a request names at most 200 files', async () => {
  expect(await refusal(ask(Array(201).fill({ id: 'f'.repeat(24) })))).toMatchObject({
    errors: [{ field: 'ids' }],
  });
});
