import { writeFile } from '../../../core/files/write.ts';
import type { Services } from '../../../core/services.ts';
import { settingsInForce } from '../../../core/settings.ts';
import { placeOf } from '../../../model/files/paths.ts';
import { bucketAuthor, type FileRecord } from '../../../model/files/record.ts';
import { nowIso, SECOND } from '../../../util/time.ts';
import type { Share } from '../../objects/shares.ts';
import { type Fate, fateOf, noteEmptied } from '../matching/fate.ts';
import { GRACE_SECONDS, type Grace } from '../matching/grace.ts';
import { isBeingSaved } from '../matching/twins.ts';
import { bury, isAsRead } from '../records/bury.ts';
import { mayHaveMoved } from '../records/departures.ts';
import { noteGoing, writeWithFingerprints } from '../records/fingerprints.ts';
import { followSuccessor } from './successors.ts';

/** Gives a file the last content that it had before its delete, if no look ever saw it. Returns whether it did. */
export async function catchUp(services: Services, record: FileRecord, { last }: Fate): Promise<boolean> {
  if (!last) return false;
  const { size, etag, modifiedAt, objectVersion } = last;
  const facts = { size, etag, modifiedAt, objectVersion };
  // Nothing is there to be read now. If the file turns up elsewhere, that event says so.
  const plan = {
    event: 'file.uploaded' as const,
    details: { replaced: true, unread: true },
    silent: true,
    facts,
  };
  await writeWithFingerprints(
    services,
    record,
    { ...record, ...facts },
    {
      id: record.id,
      author: bucketAuthor(),
      includeDeleted: true,
      plan: (file) => (isAsRead(file, record) ? plan : undefined),
    },
  );
  return true;
}

/** Ends the first seconds of a delete's grace. The file is hidden for the rest of it, and deleted then. */
export async function hideOrBury(
  services: Services,
  record: FileRecord,
  endsMissingSince: string | undefined,
): Promise<void> {
  const delaySeconds =
    settingsInForce(services, await services.config.current()).moveGraceSeconds - GRACE_SECONDS;
  if (record.missingSince) {
    if (record.missingSince === endsMissingSince) await bury(services, record, bucketAuthor());
    return;
  }
  if (delaySeconds <= 0 || record.ignored) {
    await bury(services, record, bucketAuthor());
    return;
  }
  const missingSince = nowIso();
  const body: Grace = { look: placeOf(record), saw: null, missingSince };
  await services.queues.send('ingest', [{ body, delaySeconds }]);
  const plan = {
    silent: true,
    details: record.change.details,
    facts: { missingSince, ignored: true as const },
  };
  await writeFile(services, {
    id: record.id,
    author: bucketAuthor(),
    includeDeleted: true,
    plan: (file) => (isAsRead(file, record) && !file.missingSince ? plan : undefined),
  });
}

export async function noteGone(services: Services, record: FileRecord): Promise<void> {
  await Promise.all([noteGoing(services, record), noteEmptied(services, record)]);
}

/**
 * Says what another object at a file's path is. After a delete it may be a save that deletes first, or the next
 * file under that name, which only the time in between and the other half of a move can tell.
 */
export async function judgeReplacement(
  services: Services,
  share: Share,
  record: FileRecord,
  { mayWait, isUpload }: { mayWait: boolean; isUpload: boolean },
): Promise<'replaces' | 'wait' | 'again'> {
  const fate = await fateOf(services, share, record);
  const { deletedAt, next } = fate;
  if (!deletedAt && !record.missingSince) return 'replaces';
  if (await catchUp(services, record, fate)) return 'again';
  await noteGoing(services, record);
  if (mayWait && !isUpload) return 'wait';
  if (!isUpload && (await isBeingSaved(services, record))) return 'replaces';
  if (await followSuccessor(services, record, true)) return 'again';

  const pause = deletedAt && next ? Date.parse(next.modifiedAt) - Date.parse(deletedAt) : 0;
  const isApart =
    record.missingSince !== undefined || pause > (GRACE_SECONDS + 1) * SECOND || (isUpload && next);
  if (!isApart && !(await mayHaveMoved(services, record))) return 'replaces';
  await bury(services, record, bucketAuthor());
  return 'again';
}
