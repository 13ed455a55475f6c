import { type Partition, partition } from '../../../aws/keys.ts';
import type { JobError } from '../../../contract/jobs.ts';
import type { Services } from '../../../core/services.ts';
import type { Config } from '../../../model/config/config.ts';
import { eventFile } from '../../../model/files/event.ts';
import type { FileState } from '../../../model/files/record.ts';
import { mapValues } from '../../../util/collections.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { Problem } from '../../../util/errors.ts';
import { derivedId } from '../../../util/ids.ts';
import { compareText } from '../../../util/text.ts';
import { DAY, nowIso } from '../../../util/time.ts';
import type { Share } from '../../objects/shares.ts';
import type { CrawlInput } from '../job-names.ts';
import { mirrorTags } from '../object-values/mirror.ts';
import { type Child, readChildren, type Stop } from '../records/walk.ts';
import { type Visit, visit, visitDisconnected } from './visit.ts';

/** One crawl, as each of its workers sees it. */
export interface Crawl extends CrawlInput {
  services: Services;
  config: Config;
  /** The id of the job that people see. */
  job: string;
  /** Absent once the share is disconnected. */
  connected: Share | undefined;
}

/** A range of one folder's children: those after `after`, up to and including `until`. */
export interface Range extends Stop {
  until?: string;
}

export const NO_COUNTS = { added: 0, updated: 0, unchanged: 0, ignored: 0, deleted: 0, failed: 0 };
export type Counts = typeof NO_COUNTS;

/** How far one worker has come. */
export interface Walk {
  /** A stack, so it grows with the depth of the folders and not with the size of the bucket. */
  stops: Range[];
  counts: Counts;
  /** How many objects it has seen. */
  seen: number;
}

export const PAGE = 200;
export const VISITS_AT_ONCE = 24;
const PAGES_AT_ONCE = 4;
const MISSING_KEPT_MS = 20 * DAY;

export function addCounts(left: Counts, right: Counts): Counts {
  return mapValues(left, (count, name) => count + right[name]);
}

/** The paths that have a record and no object. */
export function missingOf(job: string): Partition<string> {
  return partition('crawl-missing', job);
}

/** One object that is refused, such as one under another's key, becomes an error of the job and stops no other. */
export async function reporting<T>(
  errors: JobError[],
  path: string,
  work: Promise<T>,
): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    errors.push({ path, code: error.code, detail: error.message });
    return undefined;
  }
}

async function readRange(crawl: Crawl, range: Range): Promise<{ children: Child[]; rest: Range[] }> {
  const { folder, until } = range;
  const { children, next } = await readChildren(crawl.services, crawl.connected ?? crawl.share, range, PAGE);
  const placeOf = (name = ''): number => (until === undefined ? -1 : compareText(name, until));
  return {
    children: children.filter(({ path }) => placeOf(path.slice(folder.length)) <= 0),
    rest: next && placeOf(next.after) < 0 ? [{ ...next, until }] : [],
  };
}

async function visitChild({ services, config, connected, tags }: Crawl, child: Child): Promise<Visit> {
  const result = await (connected
    ? visit(services, config, connected, child)
    : visitDisconnected(services, child));
  if (tags && result.file) await mirrorTags(services, result.file.id, tags);
  return result;
}

/** A slice that is repeated publishes the same ids, so no automation runs twice. */
async function announce({ services, config, job }: Crawl, files: FileState[]): Promise<void> {
  if (!services.hooks.some(({ wantsEvent }) => wantsEvent?.(services, config, 'file.crawled'))) return;
  const common = { type: 'file.crawled' as const, at: nowIso(), user: null, causes: [], job };
  await services.bus.publish(
    files.map((file) => ({ id: derivedId(job, file.id), ...common, file: eventFile(file) })),
  );
}

/** Makes the records of the next few pages agree with the bucket. */
export async function walkPages(crawl: Crawl, before: Walk): Promise<{ walk: Walk; errors: JobError[] }> {
  const pages = await Promise.all(before.stops.slice(-PAGES_AT_ONCE).map((range) => readRange(crawl, range)));
  const stops = [...before.stops.slice(0, -PAGES_AT_ONCE), ...pages.flatMap(({ rest }) => rest)];

  const errors: JobError[] = [];
  const children = pages.flatMap((page) => page.children);
  const results = await mapConcurrently(children, VISITS_AT_ONCE, async (child) => {
    const result = await reporting(errors, child.path, visitChild(crawl, child));
    return result ? [{ ...result, path: child.path }] : [];
  });
  const visits = results.flat();

  const counts = { ...before.counts, failed: before.counts.failed + errors.length };
  const missing: string[] = [];
  for (const { found, path, descend } of visits) {
    if (descend) stops.push({ folder: path });
    if (found === 'missing') missing.push(path);
    else if (found !== 'folder') counts[found]++;
  }
  const expiresAt = Date.now() + MISSING_KEPT_MS;
  await crawl.services.state.putMany(
    missing.map((path) => ({ key: missingOf(crawl.job).key(derivedId(path)), value: path, expiresAt })),
  );
  await announce(
    crawl,
    visits.flatMap(({ file }) => file ?? []),
  );
  const seen = before.seen + children.filter(({ listed }) => listed).length;
  return { walk: { stops, counts, seen }, errors };
}
