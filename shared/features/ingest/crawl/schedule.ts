import { type StateKey, singleItem } from '../../../aws/keys.ts';
import { isOver } from '../../../core/jobs/job.ts';
import { jobKey, startJob } from '../../../core/jobs/store.ts';
import type { Services } from '../../../core/services.ts';
import { setTimers } from '../../../core/timers.ts';
import { SYSTEM } from '../../../model/files/caller.ts';
import { derivedId } from '../../../util/ids.ts';
import { MINUTE } from '../../../util/time.ts';
import { findShare, type Share } from '../../objects/shares.ts';
import { CRAWL_JOB } from '../job-names.ts';

export interface LastCrawl {
  job: string;
  /** How many objects the last one that ended saw. */
  objects?: number;
}

export function lastCrawlKey(share: string): StateKey<LastCrawl> {
  return singleItem('crawl', share);
}

/** Crawls are due at whole multiples of their interval, so setting the next one twice sets one timer. */
export async function scheduleCrawl(
  services: Services,
  { key, crawlEveryMinutes: every }: Pick<Share, 'key' | 'crawlEveryMinutes'>,
  after = Date.now(),
): Promise<void> {
  if (every === null) return;
  const due = (Math.floor(after / (every * MINUTE)) + 1) * every * MINUTE;
  await setTimers(services, [
    { id: `crawl-${key}-${every}`, due, queue: 'ingest', body: { crawl: key, due, every } },
  ]);
}

/** Handles the timer's message. One from a schedule that has changed since ends there. */
export async function crawlIfDue(
  services: Services,
  { crawl, due, every }: { crawl: string; due: number; every: number },
): Promise<void> {
  const share = findShare(services, await services.config.current(), crawl);
  if (share?.crawlEveryMinutes !== every) return;
  await scheduleCrawl(services, share, Math.max(due, Date.now()));

  const last = await services.state.get(lastCrawlKey(crawl));
  const running = last && (await services.state.get(jobKey(last.value.job)))?.value;
  // One whose message lies among the dead letters must not hold up the schedule for ever.
  const lastActive = running?.lease?.until ?? running?.restsUntil ?? 0;
  if (running && !isOver(running) && lastActive > Date.now() - 10 * MINUTE) return;
  await startJob(services, {
    id: derivedId('crawl', crawl, due),
    type: CRAWL_JOB,
    owner: SYSTEM,
    input: { share: crawl },
  });
}
