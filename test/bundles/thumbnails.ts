import { expect } from 'vitest';
import { halves, heic, lookAt, pdf } from '../features/thumbnails/pictures.ts';

/** One file for each library that the drawing process loads. */
export async function scenario(system) {
  const contents = { 'a.jpg': await halves().jpeg().toBuffer(), 'b.heic': heic(), 'c.pdf': await pdf() };
  const ids = [];
  for (const [name, content] of Object.entries(contents)) {
    ids.push((await system.addFile(`pictures/${name}`, undefined, content)).id);
  }
  await system.api.thumbnails.get({ body: { ids } });
  await system.settle();
  const { items } = await system.api.thumbnails.get({ body: { ids } });
  expect(items.map(({ status }) => status)).toEqual(['ready', 'ready', 'ready']);
  for (const { url } of items) expect((await lookAt(url)).size).toEqual([320, 160]);
}
