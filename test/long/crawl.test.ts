import { expect, test } from 'vitest';
import { CrawledSystem, HEAP_MB } from '../features/ingest/crawl-scenario.ts';

const OBJECTS = Number(process.env.CRAWL_OBJECTS ?? 100_000);

async function crawl(count) {
  const system = new CrawledSystem();
  try {
    await system.fill(count);
    // Filling the bucket must not count towards the crawl's memory.
    await system.kill();
    await system.start();
    const { job, seconds, peak } = await system.crawlThroughKill(count / 3);
    expect(job).toMatchObject({ status: 'succeeded', progress: { done: count }, errors: [] });
    await system.expectRecordsEqualBucket();

    const began = Date.now();
    const { id } = await system.api.shares.crawl({ params: { key: 'archive' } });
    const again = await system.awaitJob(id, ({ finishedAt }) => finishedAt);
    expect(again.result).toMatchObject({ unchanged: count, added: 0, updated: 0, deleted: 0 });
    return {
      objects: count,
      seconds,
      'ms per object': Number(((1000 * seconds) / count).toFixed(1)),
      'process peak MB': Math.round(peak / 1e6),
      'seconds, unchanged': (Date.now() - began) / 1000,
    };
  } finally {
    await system.stop();
  }
}

// The process also holds the tables and the search index, so its peak grows with them while the heap must not.
test(
  `a crawl of ${OBJECTS} objects survives a kill -9, within a heap of ${HEAP_MB} MB`,
  async () => {
    console.table([await crawl(Math.round(OBJECTS / 10)), await crawl(OBJECTS)]);
  },
  4 * 3_600_000,
);
