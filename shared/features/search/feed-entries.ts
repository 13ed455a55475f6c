import type { Change } from '../../contract/changes.ts';
import { changesAttributes, type WasAdopted, withoutAdopted } from '../../core/files/adopted.ts';
import { presentChanges, readAdoptions } from '../../core/files/history.ts';
import { outOfSight } from '../../core/files/out-of-sight.ts';
import type { FeedChange } from '../../core/relay/feed.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { type Place, placeOf } from '../../model/files/paths.ts';
import { changesIn, type FileRecord } from '../../model/files/record.ts';
import { sameValue } from '../../model/values/value.ts';
import { distinctBy } from '../../util/collections.ts';
import { mapConcurrently } from '../../util/concurrency.ts';

/** A change as far as a viewer may see it. One without a `record` is a move out of their sight. */
export interface Judged {
  change: Omit<Change, 'file'>;
  record?: FeedChange;
}

/** What has become of the files that some changes are about. */
interface Present {
  isReadable(record: FeedChange): boolean;
  adoptions: Map<string, WasAdopted>;
}

function originOf({ change }: FeedChange): (Place & { id?: string }) | undefined {
  return change.details?.from as (Place & { id?: string }) | undefined;
}

function wasInSight(viewer: Viewer, record: FeedChange): boolean {
  return viewer.has('read', record) && !record.ignored;
}

async function readPresent(services: Services, viewer: Viewer, records: FeedChange[]): Promise<Present> {
  if (viewer.admin) return { isReadable: () => true, adoptions: new Map() };
  const seen = records.filter((record) => wasInSight(viewer, record));
  const current = await services.files.getMany(seen.map(({ id }) => id));
  const withLostAttributes = seen.flatMap(({ id, attributes, change }): FileRecord[] => {
    const file = current.get(id);
    return file && (changesAttributes(change.previous) || !sameValue(attributes, file.attributes))
      ? [file]
      : [];
  });
  const adoptions = await mapConcurrently(
    distinctBy(withLostAttributes, ({ id }) => id),
    16,
    async (file) => [file.id, await readAdoptions(services, viewer, file)] as const,
  );
  return {
    isReadable({ id, deletedAt }) {
      const file = current.get(id);
      // Of a file that was removed for good, only the delete tells where it was last.
      return file ? viewer.has('read', file) : deletedAt !== undefined;
    },
    adoptions: new Map(adoptions),
  };
}

function withoutAdoptedAttributes(record: FeedChange, wasAdopted: WasAdopted | undefined): FeedChange {
  if (!wasAdopted) return record;
  const { version, attributes, change } = record;
  return {
    ...record,
    attributes: Object.fromEntries(Object.entries(attributes).filter(([name]) => !wasAdopted(name, version))),
    change: { ...change, previous: withoutAdopted(change.previous, version, wasAdopted) },
  };
}

/**
 * Judges each change by where its file was then and where it is now. `followedSince` is the time since which
 * the viewer has read the feed with the rights that they have now.
 */
export async function judgeChanges(
  services: Services,
  viewer: Viewer,
  records: FeedChange[],
  followedSince: number,
): Promise<(Judged | undefined)[]> {
  const present = await readPresent(services, viewer, records);
  // A copy names its source, which may have moved out of sight since.
  const sources = records.flatMap((record) => (wasInSight(viewer, record) && originOf(record)?.id) || []);
  const hidden = await outOfSight(services, viewer, sources);
  return records.map((stored) => {
    const { event, at, source, by } = stored.change;
    const origin = originOf(stored);
    const from =
      origin && viewer.has('read', origin) && !hidden.has(origin.id ?? '')
        ? { from: placeOf(origin) }
        : undefined;
    const common = { event, at, source, by, id: stored.id, version: stored.version };
    if (!wasInSight(viewer, stored)) {
      if (!from || !event.endsWith('.moved')) return undefined;
      // The id lets a client drop the file. Its name is only for one who could see it before it left.
      const knewIt = viewer.admin || Date.parse(at) >= followedSince;
      return { change: { ...common, ...(knewIt && from), deleted: true, changes: {} } };
    }
    if (!present.isReadable(stored)) return undefined;

    const record = withoutAdoptedAttributes(stored, present.adoptions.get(stored.id));
    const all = changesIn({ ...record, operations: [] });
    const changes = presentChanges(viewer, { at, changes: all }, services.environment.url);
    if (event.endsWith('.fields_changed') && Object.keys(changes).length === 0) return undefined;
    return { record, change: { ...common, ...from, deleted: record.deletedAt !== undefined, changes } };
  });
}
