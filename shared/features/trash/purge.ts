import { historyOf } from '../../core/files/history.ts';
import { writeFile } from '../../core/files/write.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { type Author, type Facts, type FileRecord, newOperation } from '../../model/files/record.ts';
import { Problem } from '../../util/errors.ts';
import { randomId } from '../../util/ids.ts';
import { MINUTE } from '../../util/time.ts';
import { disownedBy } from '../ingest/records/deletions.ts';
import { occupantOf } from '../ingest/records/pointers.ts';
import { pathBusy } from '../transfers/one-file/marks.ts';
import { notDeleted } from '../transfers/one-file/perform.ts';
import { readTransfer } from '../transfers/one-file/run.ts';
import { removeAllVersions } from '../versions/remove.ts';
import { trailOf } from '../versions/trail.ts';

/** Changes a tombstone, unless its file has come back since it was read. */
async function amend(
  services: Services,
  author: Author,
  { id, deletedAt }: FileRecord,
  change: (tombstone: Facts) => Partial<Facts>,
): Promise<void> {
  await writeFile(services, {
    id,
    author: { ...author, caller: SYSTEM, operation: newOperation() },
    includeDeleted: true,
    plan(file) {
      if (file.deletedAt !== deletedAt) throw notDeleted();
      return { silent: true, facts: change(file) };
    },
  });
}

/** A restore that claimed its path before the record was marked goes on, and may have ended by now. */
async function requireNoRestore(services: Services, record: FileRecord): Promise<void> {
  const claim = (await occupantOf(services, record)).transfer;
  const transfer = claim === undefined ? undefined : await readTransfer(services, claim);
  if (transfer?.kind === 'restore' && transfer.file === record.id && !transfer.over) throw pathBusy(record);
  if ((await services.files.get(record.id))?.deletedAt !== record.deletedAt) throw notDeleted();
}

/** The mark keeps the file from coming back while its versions go. A refusal leaves it restorable. */
async function removeContents(services: Services, author: Author, record: FileRecord): Promise<void> {
  const mark = randomId();
  await amend(services, author, record, () => ({ purging: mark }));
  try {
    await requireNoRestore(services, record);
    await removeAllVersions(services, record);
  } catch (error) {
    if (error instanceof Problem)
      await amend(services, author, record, ({ purging }) =>
        purging === mark ? { purging: undefined } : {},
      );
    throw error;
  }
}

/**
 * Removes a deleted file's versions, record and history, or a deleted folder's own record and history.
 * Its entry among the deletions is left to expire: a folder's job tells by those what went with the folder,
 * and must find the same when it is repeated.
 */
export async function purge(
  services: Services,
  viewer: Viewer,
  author: Author,
  record: FileRecord,
): Promise<void> {
  const { id } = record;
  viewer.requireAt('admin', record);
  if (!record.deletedAt) throw notDeleted();
  if (record.kind === 'file') await removeContents(services, author, record);

  // A record that has expired counts as absent at once, and TTL removes it.
  const keptUntil = new Date(Date.now() - MINUTE).toISOString();
  await amend(services, author, record, () => ({ keptUntil }));
  const kept = await Promise.all([
    services.state.query(historyOf(id)),
    services.state.query(trailOf(id)),
    services.state.query(disownedBy(id)),
  ]);
  await services.state.deleteMany(kept.flat().map(({ key }) => key));
}
