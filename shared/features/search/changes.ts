import * as z from 'zod';
import { singleItem } from '../../aws/keys.ts';
import type { Change, Changes } from '../../contract/changes.ts';
import { presentChanges } from '../../core/files/history.ts';
import { presentFiles } from '../../core/files/present.ts';
import { type FeedChange, FeedGap, feedHead, feedStart, readFeed } from '../../core/relay/feed.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import type { Place } from '../../model/files/paths.ts';
import { changesIn } from '../../model/files/record.ts';
import { memoize } from '../../util/concurrency.ts';
import { Problem } from '../../util/errors.ts';
import { randomId } from '../../util/ids.ts';
import { countFitting, decodeCursor, encodeCursor, type PageRequest } from '../../util/pages.ts';
import { seal, unseal } from '../../util/sealing.ts';
import { sortable } from '../../util/text.ts';
import { SECOND } from '../../util/time.ts';

const ENTRIES_AT_ONCE = 20;

/** A caller who may see little of a busy feed gets a short page, not a timeout. */
const SCAN_MS = 10 * SECOND;

/** All of entry `after` was read, and so many changes of the next. */
interface FeedPosition {
  after: number;
  skip: number;
}

const secretKey = singleItem<string>('feedCursor');
const secrets = memoize((_services: Services): { known?: string } => ({}));

/** A position would tell how much has happened out of the caller's sight, so cursors are encrypted. */
async function cursorSecret(services: Services): Promise<string> {
  const secret = secrets(services);
  secret.known ??= await services.state.update<string>(secretKey, (current) =>
    current ? undefined : randomId() + randomId(),
  );
  return secret.known as string;
}

async function positionOf(services: Services, cursor: string | undefined): Promise<FeedPosition> {
  if (cursor === undefined) return { after: await feedStart(services), skip: 0 };
  if (cursor === 'now') return { after: await feedHead(services), skip: 0 };
  const secret = await cursorSecret(services);
  const shape = z
    .string()
    .transform((sealed) => unseal(sealed, secret)?.split(' ').map(Number))
    .pipe(z.tuple([z.int(), z.int()]));
  const [after = 0, skip = 0] = decodeCursor(cursor, shape) ?? [];
  return { after, skip };
}

/** The change without its file, if the viewer may see any of it. */
function describe(viewer: Viewer, record: FeedChange, url: string): Omit<Change, 'file'> | undefined {
  const { event, at, source, by, details } = record.change;
  const origin = details?.from as Place | undefined;
  const from = origin && viewer.has('read', origin) ? { share: origin.share, path: origin.path } : undefined;
  const common = { event, at, source, by, id: record.id, version: record.version, ...(from && { from }) };
  if (!isInSight(viewer, record)) {
    return from && event.endsWith('.moved') ? { ...common, deleted: true, changes: {} } : undefined;
  }
  const changes = presentChanges(viewer, { at, changes: changesIn({ ...record, operations: [] }) }, url);
  if (event.endsWith('.fields_changed') && Object.keys(changes).length === 0) return undefined;
  return { ...common, deleted: record.deletedAt !== undefined, changes };
}

function isInSight(viewer: Viewer, record: FeedChange): boolean {
  return viewer.has('read', record) && !record.ignored;
}

interface Seen {
  change: Omit<Change, 'file'>;
  record: FeedChange;
  position: FeedPosition;
}

async function scan(
  services: Services,
  viewer: Viewer,
  start: FeedPosition,
  wanted: number,
): Promise<{ seen: Seen[]; end: FeedPosition; cutShort: boolean }> {
  const deadline = Date.now() + SCAN_MS;
  const seen: Seen[] = [];
  let end = start;
  let full = true;
  while (full && seen.length < wanted && Date.now() < deadline) {
    const entries = await readFeed(services, end.after, ENTRIES_AT_ONCE);
    for (const { number, changes } of entries) {
      for (const [at, record] of changes.entries()) {
        const change = at >= end.skip && describe(viewer, record, services.environment.url);
        if (change) seen.push({ change, record, position: { after: number - 1, skip: at } });
      }
      end = { after: number, skip: 0 };
    }
    full = entries.length === ENTRIES_AT_ONCE;
  }
  return { seen, end, cutShort: full };
}

export async function readChanges(
  services: Services,
  viewer: Viewer,
  { limit, cursor }: PageRequest,
): Promise<Changes> {
  const { seen, end, cutShort } = await scan(
    services,
    viewer,
    await positionOf(services, cursor),
    limit + 1,
  ).catch((error) => {
    if (!(error instanceof FeedGap)) throw error;
    throw new Problem(
      410,
      'cursor_expired',
      'The feed no longer reaches back that far. Take cursor=now, and then search for what you need.',
    );
  });
  const page = seen.slice(0, limit);
  const inSight = page.map(({ record }) => record).filter((record) => isInSight(viewer, record));
  const files = await presentFiles(services, viewer, inSight);
  const presented = page.map(({ change, record }) => ({
    ...change,
    file: files[inSight.indexOf(record)] ?? null,
  }));
  const items = presented.slice(0, countFitting(presented));

  const { after, skip } = seen[items.length]?.position ?? end;
  const sealed = seal(`${sortable(after)} ${sortable(skip)}`, await cursorSecret(services));
  return { items, nextCursor: encodeCursor(sealed), hasMore: seen.length > items.length || cutShort };
}
