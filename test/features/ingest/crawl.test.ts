import { afterAll, beforeAll, expect, test } from 'vitest';
import { CrawledSystem } from './crawl-scenario.ts';

const system = new CrawledSystem();
beforeAll(() => system.fill(404));
afterAll(() => system.stop());

test('a crawl of several pages survives a kill -9, and ends equal to the bucket', async () => {
  const { job } = await system.crawlThroughKill(1);
  expect(job).toMatchObject({ status: 'succeeded', progress: { done: 404, total: 404 }, errors: [] });
  await system.expectRecordsEqualBucket();
}, 180_000);

test('the tree counts the files of a folder that is too large to read', async () => {
  await system.api.folders.create({ body: { share: 'archive', path: 'flat/inner/' } });
  await system.settle();
  expect((await system.api.folders.tree({ query: { share: 'archive', depth: 2 } })).folders).toMatchObject([
    { name: 'flat', fileCount: 303, folders: [{ name: 'inner', fileCount: 0 }] },
    { name: 'small', fileCount: 0, folders: [{ fileCount: 100 }, { fileCount: 1 }] },
  ]);
});
