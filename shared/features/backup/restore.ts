import { gunzipSync } from 'node:zlib';
import * as z from 'zod';
import { BackupEntry, type FileEntry, type Restored } from '../../contract/backup.ts';
import { historyOf, type StoredHistory } from '../../core/files/history.ts';
import type { Services } from '../../core/services.ts';
import { withVouching } from '../../model/changes/vouching.ts';
import { isFolderPath } from '../../model/files/paths.ts';
import { bucketAuthor, type FileRecord, type FileState } from '../../model/files/record.ts';
import { ignoredAt } from '../../model/ignore/rules.ts';
import { mapValues } from '../../util/collections.ts';
import { AGAIN, mapConcurrently, retrying } from '../../util/concurrency.ts';
import { invalidField, messageOf, Problem } from '../../util/errors.ts';
import { sortable } from '../../util/text.ts';
import { restoreComment } from '../comments/backup.ts';
import { askExtract } from '../extraction/requests.ts';
import { bury } from '../ingest/records/bury.ts';
import { noteContent } from '../ingest/records/fingerprints.ts';
import { ensureParent } from '../ingest/records/folders.ts';
import { occupantOf, repoint } from '../ingest/records/pointers.ts';
import { headObject } from '../objects/objects.ts';
import { requireShare } from '../objects/shares.ts';
import { storedEntry } from '../versions/trail.ts';

const MAX_UNPACKED_BYTES = 16 * 1024 * 1024;

/** Some two seconds. A reservation that lasts longer was left by a function that died. */
const WAITS_FOR_RESERVATION = 16;

const Entries = z.array(BackupEntry).max(5000);

function readEntries(gzipped: Buffer): BackupEntry[] {
  try {
    return Entries.parse(JSON.parse(gunzipSync(gzipped, { maxOutputLength: MAX_UNPACKED_BYTES }).toString()));
  } catch (error) {
    const cause = error instanceof z.ZodError ? z.prettifyError(error).slice(0, 300) : messageOf(error);
    throw invalidField(
      'body',
      'invalid_backup',
      `Expected a gzipped JSON array of a backup's entries. ${cause}`,
    );
  }
}

export async function restoreEntries(services: Services, gzipped: Buffer): Promise<Restored> {
  const entries = readEntries(gzipped);
  await mapConcurrently(
    entries.filter((entry) => entry.type === 'image'),
    4,
    ({ dataUrl }) => services.blobs.put(dataUrl),
  );
  await services.state.putMany(
    entries
      .filter((entry) => entry.type === 'history')
      .map(({ type: _type, file, ...value }) => ({
        key: historyOf(file).key(sortable(value.version)),
        value,
      })),
  );
  await mapConcurrently(
    entries.filter((entry) => entry.type === 'comment'),
    8,
    (entry) => restoreComment(services, entry),
  );

  const restored: Restored = { files: 0, problems: [] };
  await mapConcurrently(
    entries.filter((entry) => entry.type === 'file'),
    8,
    async (entry) => {
      try {
        await restoreFile(services, entry);
        restored.files++;
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        restored.problems.push({ share: entry.share, path: entry.path, detail: error.message });
      }
    },
  );
  return restored;
}

/** The record as it was, about the object as it is here. The relay writes its last history entry again, unchanged. */
async function recordFor(
  services: Services,
  { type: _type, extracted: _extracted, trail: _trail, ...entry }: FileEntry,
): Promise<FileRecord> {
  const config = await services.config.current();
  const share = requireShare(services, config, entry.share);
  const needsObject = !entry.deletedAt && !isFolderPath(entry.path);
  const object = needsObject ? await headObject(services, share, entry.path) : undefined;
  if (needsObject && !object)
    throw new Problem(409, 'no_object', 'The bucket has no such object. Put it there, and restore again.');
  const last = (await services.state.get(historyOf(entry.id).key(sortable(entry.version))))?.value;
  if (!last) throw new Problem(422, 'invalid_backup', "The backup lacks this file's latest history entry.");

  const { at, event, source, by, changes, decision, from: place }: StoredHistory = last;
  const saved: FileState = {
    ...(entry as Omit<FileState, 'kind'>),
    kind: isFolderPath(entry.path) ? 'folder' : 'file',
  };
  return {
    // The object may have been moved here from another bucket, or replaced since the backup.
    ...withVouching(config, saved, { ...saved, ...object?.facts }, { event: 'file.moved' }),
    ignored: ignoredAt(config, entry),
    change: {
      at,
      event,
      source,
      by,
      user: null,
      previous: mapValues(changes, ({ from }) => from),
      decision,
      details: place && { from: place },
      silent: true,
    },
    operations: [],
  };
}

/** What a deployment makes of an object by itself gives way to the backup. What a person gave it does not. */
function holdsOwnValues({ origins }: FileState): boolean {
  return Object.values(origins).some(({ source }) => source === 'user' || source === 'import');
}

async function restoreFile(services: Services, entry: FileEntry): Promise<void> {
  const record = (await services.files.get(entry.id)) ?? (await recordFor(services, entry));
  await services.state.putMany((entry.trail ?? []).map((step) => storedEntry(entry.id, step)));
  if (record.deletedAt) return services.files.restore(record);

  const share = requireShare(services, await services.config.current(), record.share);
  await ensureParent(services, share, record.path);
  await noteContent(services, record);
  await retrying('this path', async (attempt) => {
    const occupant = await occupantOf(services, record);
    if (occupant.record?.id === record.id) return undefined;
    if (occupant.record && holdsOwnValues(occupant.record)) {
      throw new Problem(409, 'has_values', 'The file has values of its own here, and keeps them.');
    }
    if (occupant.transfer || occupant.arriving) return AGAIN;
    if (occupant.reserved && attempt <= WAITS_FOR_RESERVATION) return AGAIN;
    await services.files.restore(record);
    if (occupant.record && (await bury(services, occupant.record, bucketAuthor())).outcome !== 'written')
      return AGAIN;
    // If another has made a record for the vacant path meanwhile, this fails, and that one gives way next.
    await repoint(services, occupant, record.id);
    return AGAIN;
  });

  // A file that has changed since an earlier restore, or has other content here, is not the one that was read.
  if (entry.extracted && record.version === entry.version && record.size === entry.size) {
    await askExtract(services, 'restore', { file: record.id, extracted: entry.extracted });
  }
}
