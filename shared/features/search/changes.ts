import * as z from 'zod';
import { singleItem } from '../../aws/keys.ts';
import type { Changes } from '../../contract/changes.ts';
import { presentFiles } from '../../core/files/present.ts';
import { FeedGap, feedHead, feedStart, readFeed } from '../../core/relay/feed.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { placeKey } from '../../model/schema/catalog.ts';
import { chunks } from '../../util/collections.ts';
import { memoize } from '../../util/concurrency.ts';
import { Problem } from '../../util/errors.ts';
import { derivedId, randomId } from '../../util/ids.ts';
import { countFitting, decodeCursor, encodeCursor, type PageRequest } from '../../util/pages.ts';
import { seal, unseal } from '../../util/sealing.ts';
import { sortable } from '../../util/text.ts';
import { SECOND } from '../../util/time.ts';
import { type Judged, judgeChanges } from './feed-entries.ts';

const ENTRIES_AT_ONCE = 20;
const JUDGED_AT_ONCE = 200;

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

interface Start extends FeedPosition {
  /** Since when the caller has followed the feed with the grants that they have now. */
  followedSince: number;
}

function grantsMark({ grants }: Viewer): string {
  return derivedId(...grants.map(({ share, path }) => placeKey(share, path)).sort());
}

async function startOf(services: Services, viewer: Viewer, cursor: string | undefined): Promise<Start> {
  const fresh = { skip: 0, followedSince: Date.now() };
  if (cursor === undefined) return { ...fresh, after: await feedStart(services) };
  if (cursor === 'now') return { ...fresh, after: await feedHead(services) };
  const secret = await cursorSecret(services);
  const number = z.coerce.number<string>().int();
  const shape = z
    .string()
    .transform((sealed) => unseal(sealed, secret)?.split(' '))
    .pipe(z.tuple([number, number], z.string()));
  const [after = 0, skip = 0, since, mark] = decodeCursor(cursor, shape) ?? [];
  return { after, skip, followedSince: mark === grantsMark(viewer) ? Number(since) : fresh.followedSince };
}

interface Seen extends Judged {
  position: FeedPosition;
}

async function scan(
  services: Services,
  viewer: Viewer,
  start: Start,
  wanted: number,
): Promise<{ seen: Seen[]; end: FeedPosition; cutShort: boolean }> {
  const deadline = Date.now() + SCAN_MS;
  const seen: Seen[] = [];
  let end: FeedPosition = start;
  let full = true;
  while (full && seen.length < wanted && Date.now() < deadline) {
    const entries = await readFeed(services, end.after, ENTRIES_AT_ONCE);
    const unread = entries
      .flatMap(({ number, changes }) =>
        changes.map((record, skip) => ({ record, position: { after: number - 1, skip } })),
      )
      .slice(end.skip);
    // Judging reads files, so it stops once the page is full.
    for (const some of chunks(unread, JUDGED_AT_ONCE)) {
      const judged = await judgeChanges(
        services,
        viewer,
        some.map(({ record }) => record),
        start.followedSince,
      );
      for (const [at, { position }] of some.entries()) {
        const entry = judged[at];
        if (entry) seen.push({ ...entry, position });
      }
      if (seen.length >= wanted) break;
    }
    const last = entries.at(-1);
    if (last) end = { after: last.number, skip: 0 };
    full = entries.length === ENTRIES_AT_ONCE;
  }
  return { seen, end, cutShort: full };
}

export async function readChanges(
  services: Services,
  viewer: Viewer,
  { limit, cursor }: PageRequest,
): Promise<Changes> {
  const start = await startOf(services, viewer, cursor);
  const { seen, end, cutShort } = await scan(services, viewer, start, limit + 1).catch((error) => {
    if (!(error instanceof FeedGap)) throw error;
    throw new Problem(
      410,
      'cursor_expired',
      'The feed no longer reaches back that far. Take cursor=now, and then search for what you need.',
    );
  });
  const page = seen.slice(0, limit);
  const inSight = page.flatMap(({ record }) => record ?? []);
  const files = await presentFiles(services, viewer, inSight);
  const presented = page.map(({ change, record }) => ({
    ...change,
    file: (record && files[inSight.indexOf(record)]) ?? null,
  }));
  const items = presented.slice(0, countFitting(presented));

  const { after, skip } = seen[items.length]?.position ?? end;
  const parts = [sortable(after), sortable(skip), start.followedSince, grantsMark(viewer)];
  const sealed = seal(parts.join(' '), await cursorSecret(services));
  return { items, nextCursor: encodeCursor(sealed), hasMore: seen.length > items.length || cutShort };
}
