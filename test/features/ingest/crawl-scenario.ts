import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CreateBucketCommand, paginateListObjectsV2 } from '@aws-sdk/client-s3';
import { expect, vi } from 'vitest';
import { mapConcurrently } from '../../../shared/util/concurrency.ts';
import { SeparateSystem } from '../../support/process.ts';

const Bucket = 'archive';
const PATIENCE = { timeout: 3 * 3_600_000, interval: 100 };

/** For every function and the local cloud together. A crawl that kept anything for each object would outgrow it. */
export const HEAP_MB = 256;

/** Three in four lie in one folder, and the rest in small ones. */
function keyOf(index) {
  return index % 4 === 0 ? `small/${Math.floor(index / 400)}/${index}.txt` : `flat/${index} é.txt`;
}

/** A system of its own, beside a bucket that holds objects and is not connected yet. */
export class CrawledSystem extends SeparateSystem {
  start() {
    vi.stubEnv('NODE_OPTIONS', `--max-old-space-size=${HEAP_MB}`);
    const started = super.start();
    vi.unstubAllEnvs();
    return started;
  }

  async fill(count) {
    await this.start();
    await this.s3.send(new CreateBucketCommand({ Bucket }));
    await mapConcurrently([...Array(count).keys()], 8, (index) =>
      this.putObject(keyOf(index), undefined, { Bucket }),
    );
    await this.waitUntilIdle();
  }

  waitUntilIdle() {
    return vi.waitUntil(async () => (await this.api.system.status()).pending === 0, PATIENCE);
  }

  /** Unlike `waitFor`, this fails at once if the process has died. */
  awaitJob(id, isReached) {
    return vi.waitUntil(async () => {
      const job = await this.api.jobs.get({ params: { id } });
      return isReached(job) && job;
    }, PATIENCE);
  }

  /** Connects the bucket, and kills the process once the crawl has come that far. */
  async crawlThroughKill(killAt) {
    const began = Date.now();
    const { lastCrawl } = await this.api.shares.put({ params: { key: Bucket }, body: { bucket: Bucket } });
    const before = await this.awaitJob(lastCrawl, ({ progress }) => progress.done >= killAt);
    expect(before.status).toBe('running');
    const peakBefore = await this.peakMemory();
    await this.kill();
    await this.start();
    const job = await this.awaitJob(lastCrawl, ({ finishedAt }) => finishedAt);
    const seconds = (Date.now() - began) / 1000;
    await this.waitUntilIdle();
    return { job, seconds, peak: Math.max(peakBefore, await this.peakMemory()) };
  }

  async expectRecordsEqualBucket() {
    const objects = [];
    for await (const { Contents } of paginateListObjectsV2({ client: this.s3 }, { Bucket })) {
      objects.push(...Contents.map(({ Key, Size }) => `${Key} ${Size} 1`));
    }
    const files = await this.searchAll({ share: Bucket });
    expect(files.map(({ path, size, version }) => `${path} ${size} ${version}`)).toEqual(objects);
  }

  /** The construct gives a declared bucket the grants of the bucket `files`. */
  stop() {
    // A process that has run out of memory cannot be killed again.
    if (this.child.signalCode || this.child.exitCode !== null) this.kill = async () => {};
    const needs = join(this.folder, 'needs');
    writeFileSync(needs, readFileSync(needs, 'utf8').replaceAll(`:::${Bucket}`, `:::${this.bucket}`));
    return super.stop();
  }
}
