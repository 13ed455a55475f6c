import { type Partition, partition } from '../../aws/keys.ts';
import type { Origin } from '../../contract/values.ts';
import type { FileWrite } from '../../core/files/write.ts';
import { isOver, type StoredJob } from '../../core/jobs/job.ts';
import { JOB_KEPT_MS } from '../../core/jobs/store.ts';
import type { Services } from '../../core/services.ts';
import { portableOrigins } from '../../model/changes/vouching.ts';
import type { Place } from '../../model/files/paths.ts';
import type { FileState } from '../../model/files/record.ts';
import { Problem } from '../../util/errors.ts';

/**
 * Says that an operation is about to make this version of a file. Whether it did is in the file's receipts,
 * and what it changed is in the file's history, so the log is right wherever a crash falls.
 */
export interface WriteEntry {
  type: 'write';
  file: string;
  version: number;
  operation: string;
  /** History has the earlier values, and not where they came from. */
  origins: Record<string, Origin>;
}

export interface MoveEntry {
  type: 'move';
  file: string;
  /** The version that the file had when the move began, plus one. */
  version: number;
  from: Place;
  to: Place;
}

export type UndoEntry = WriteEntry | MoveEntry;

/** Sorted by `FILE#OPERATION`, so that one file's entries lie together. */
function logOf(job: string): Partition<UndoEntry> {
  return partition('undo', job);
}

function record(services: Services, job: string, operation: string, entry: UndoEntry): Promise<void> {
  const expiresAt = Date.now() + JOB_KEPT_MS;
  return services.state.put(logOf(job).key(`${entry.file}#${operation}`), entry, { expiresAt });
}

/**
 * The same write, noted in a job's undo log before it is made. Any function may make it, also after the job
 * has ended. Its operation must be durable.
 */
export function undoable(services: Services, job: string, write: FileWrite): FileWrite {
  const operation = write.author.operation.id;
  return {
    ...write,
    async plan(file, viewer) {
      const plan = await write.plan(file, viewer);
      const { id, version } = file;
      if (plan)
        await record(services, job, operation, {
          type: 'write',
          file: id,
          version: version + 1,
          operation,
          origins: portableOrigins(file),
        });
      return plan;
    },
  };
}

/** Notes that a file is about to be moved on a job's behalf. A move that then fails does no harm. */
export function recordMove(
  services: Services,
  job: string,
  operation: string,
  file: FileState,
  to: Place,
): Promise<void> {
  const from = { share: file.share, path: file.path };
  const move = { file: file.id, version: file.version + 1, from, to: { share: to.share, path: to.path } };
  return record(services, job, operation, { type: 'move', ...move });
}

export interface UndoPage {
  /** Each file's entries, newest first. */
  files: Map<string, UndoEntry[]>;
  next: string | undefined;
}

/** About `limit` entries. A file's entries are never split between pages. */
export async function readUndoLog(
  services: Services,
  job: string,
  after: string | undefined,
  limit: number,
): Promise<UndoPage> {
  const stored = await services.state.query(logOf(job), { after, limit });
  const last = stored.length === limit ? stored.at(-1) : undefined;
  // "$" follows "#", so this comes after every entry of the last file.
  const next = last && `${last.value.file}$`;
  if (last) stored.push(...(await services.state.query(logOf(job), { after: last.key.sk, before: next })));
  const entries = stored.map(({ value }) => value).sort((left, right) => right.version - left.version);
  return { files: Map.groupBy(entries, ({ file }) => file), next };
}

export async function requireUndoable(services: Services, job: StoredJob): Promise<void> {
  if (!isOver(job))
    throw new Problem(409, 'job_running', 'The job is not over. Wait for it, or cancel it first.');
  if ((await services.state.query(logOf(job.id), { limit: 1 })).length === 0) {
    throw new Problem(409, 'nothing_to_undo', 'This job has changed no values, so there is nothing to undo.');
  }
}
