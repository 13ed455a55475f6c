import { type StateKey, singleItem } from '../../aws/keys.ts';
import type { Stored } from '../../aws/state-table.ts';
import type { ThumbnailSize } from '../../contract/thumbnails.ts';
import type { Services } from '../../core/services.ts';
import type { Config } from '../../model/config/config.ts';
import type { FileRecord, FileState } from '../../model/files/record.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { derivedId } from '../../util/ids.ts';
import { DAY } from '../../util/time.ts';
import { connectedShares } from '../objects/shares.ts';
import { SIDES } from './limits.ts';

/** The bucket removes the picture itself some days later. One that is still wanted is drawn again. */
export const KEPT_MS = 40 * DAY;

export type Entry =
  | { status: 'pending'; askedAt: number; attempts: number }
  | { status: 'ready'; object: string }
  | { status: 'none' };

/** The message that asks for one thumbnail. */
export interface Order {
  file: string;
  content: string;
  size: ThumbnailSize;
}

/** Equal for equal bytes. Another store's ETags may mean anything, so they count only within its share. */
export function contentOf(config: Config, { id, share, etag, size }: FileState): string {
  const scope = config.find(connectedShares, share)?.store ? share : '';
  return derivedId(scope, etag ?? id, size);
}

export function entryKey(content: string, size: string): StateKey<Entry> {
  return singleItem('thumbnail', content, size);
}

/** The content that was last drawn for a file. */
function drawnKey(file: string): StateKey<string> {
  return singleItem('thumbnail-of', file);
}

export function isPresent(file: FileState | undefined): file is FileState {
  return file !== undefined && !file.deletedAt && !file.ignored;
}

/** A copy of the file that is left without a thumbnail gets a new one when it is next looked at. */
export async function dropThumbnails(services: Services, content: string): Promise<void> {
  const entries = await services.state.getMany(Object.keys(SIDES).map((size) => entryKey(content, size)));
  for (const entry of entries) {
    if (entry?.value.status !== 'ready') continue;
    await services.data.delete(entry.value.object);
    await services.state.delete(entry.key, entry);
  }
}

/** Notes whose thumbnail this is, so that it can end with the file. */
export async function noteDrawn(services: Services, { file, content }: Order): Promise<void> {
  const earlier = await services.state.get(drawnKey(file));
  if (earlier && earlier.value !== content) await dropThumbnails(services, earlier.value);
  await services.state.put(drawnKey(file), content, { expiresAt: Date.now() + KEPT_MS + DAY });
}

function mayHaveLostContent(record: FileRecord): boolean {
  if (record.kind !== 'file' || record.version === 1) return false;
  return !isPresent(record) || record.change.event !== 'file.fields_changed';
}

/** Removes the thumbnails of files that were deleted or got other content. */
export async function dropOutdated(services: Services, records: FileRecord[]): Promise<void> {
  const changed = records.filter(mayHaveLostContent);
  if (changed.length === 0) return;
  const config = await services.config.current();
  const drawn = await services.state.getMany(changed.map(({ id }) => drawnKey(id)));
  const outdated = changed.flatMap((record, index): Stored<string>[] => {
    const note = drawn[index];
    return note && (!isPresent(record) || note.value !== contentOf(config, record)) ? [note] : [];
  });
  await mapConcurrently(outdated, 8, async (note) => {
    await dropThumbnails(services, note.value);
    await services.state.delete(note.key, note);
  });
}
