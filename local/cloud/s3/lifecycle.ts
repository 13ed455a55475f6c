import { ABORT_UPLOADS_AFTER_DAYS } from '../../../shared/aws/topology/resources.ts';
import { DAY } from '../../../shared/util/time.ts';
import { discardUpload } from './multipart.ts';
import type { ObjectStore, Version } from './store.ts';

/** Applies the topology's lifecycle rules. */
export function applyLifecycle(store: ObjectStore, now: number): void {
  const select = (where: string, ...values: (string | number)[]): Version[] =>
    store.sqlite.all<Version>(`SELECT * FROM versions WHERE bucket = ? AND ${where}`, ...values);

  for (const [bucket, { expire, keepOldVersionsDays }] of store.buckets) {
    for (const { prefix, days } of expire) {
      const old = select(
        'replacedAt IS NULL AND file IS NOT NULL AND instr(key, ?) = 1 AND modifiedAt < ?',
        bucket,
        prefix,
        now - days * DAY,
      );
      for (const version of old) store.addDeleteMarker(version);
    }
    if (keepOldVersionsDays === undefined) continue;
    for (const version of select('replacedAt < ?', bucket, now - keepOldVersionsDays * DAY)) {
      store.deleteVersion(version, 'Lifecycle Expiration');
    }
  }
  const abandoned = store.sqlite.all<{ id: string }>(
    'SELECT id FROM uploads WHERE startedAt < ?',
    now - ABORT_UPLOADS_AFTER_DAYS * DAY,
  );
  for (const { id } of abandoned) discardUpload(store, id);
}
