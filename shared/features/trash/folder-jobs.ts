import type { JobError } from '../../contract/jobs.ts';
import type { JobContext, JobType, Slice } from '../../core/jobs/job.ts';
import { isFolderPath } from '../../model/files/paths.ts';
import { type Author, authorOf, type FileRecord } from '../../model/files/record.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { Problem } from '../../util/errors.ts';
import { derivedId } from '../../util/ids.ts';
import { type Deletion, deletionsIn, positionOf } from '../ingest/records/deletions.ts';
import { TransferUnderWay } from '../transfers/actions.ts';
import type { DeletedFolder } from './job-names.ts';
import { restoreFile } from './one-file.ts';
import { purge } from './purge.ts';
import { LONGEST_PAUSE_MS, stillTrashed, trashBegins } from './read.ts';
import { restoreFolderRecord } from './restore-folder.ts';

export interface Checkpoint {
  before: string;
  /** The deletion of a file that was taken last, which is the oldest so far. */
  lastFile?: Deletion;
  /** When the oldest of all that was taken was deleted. */
  reached?: string;
  counts: { files: number; folders: number; failed: number };
}

type Context = JobContext<{ folder: DeletedFolder }, Checkpoint>;

const READ_AT_ONCE = 1000;
const TAKEN_AT_ONCE = 50;
const AT_ONCE = 8;

/** Whether something went with its folder, and not by a delete of its own some time before. */
function wentAlong(deletion: Deletion, { lastFile, reached }: Checkpoint): boolean {
  if (lastFile?.job && !isFolderPath(deletion.path)) return deletion.job === lastFile.job;
  if (reached && Date.parse(reached) - Date.parse(deletion.deletedAt) > LONGEST_PAUSE_MS) return false;
  return isFolderPath(deletion.path) || !lastFile || (deletion.by === lastFile.by && !deletion.job);
}

/** One slice. Deletions are read newest first, and a folder ends after all that is in it, so it comes before that. */
async function advance(
  { services, viewer, id, input: { folder }, checkpoint: earlier }: Context,
  act: (record: FileRecord, author: Author) => Promise<unknown>,
): Promise<Slice<Checkpoint>> {
  const checkpoint: Checkpoint = structuredClone(earlier) ?? {
    before: `${folder.deletedAt}~`,
    counts: { files: 0, folders: 0, failed: 0 },
  };
  const range = { after: trashBegins(services, viewer.config), before: checkpoint.before };
  const read = await services.state.query(deletionsIn(folder.share), {
    ...range,
    descending: true,
    limit: READ_AT_ONCE,
  });
  const taken: Deletion[] = [];
  for (const { value: deletion } of read) {
    if (taken.length === TAKEN_AT_ONCE) break;
    checkpoint.before = positionOf(deletion);
    if (!deletion.path.startsWith(folder.path) || !wentAlong(deletion, checkpoint)) continue;
    taken.push(deletion);
    checkpoint.reached = deletion.deletedAt;
    if (!isFolderPath(deletion.path)) checkpoint.lastFile = deletion;
  }

  const { counts } = checkpoint;
  const errors: JobError[] = [];
  const actOrReport = async (record: FileRecord): Promise<void> => {
    try {
      await act(record, authorOf(viewer.caller, { id: derivedId(id, record.id), durable: true }));
    } catch (error) {
      if (error instanceof Problem) {
        counts.failed++;
        errors.push({ file: record.id, path: record.path, code: error.code, detail: error.message });
        return;
      }
      // A large file's copy is finished without this job.
      if (!(error instanceof TransferUnderWay)) throw error;
    }
    counts[record.kind === 'file' ? 'files' : 'folders']++;
  };
  const records = (await stillTrashed(services, taken)).map(({ record }) => record);
  const folders = records.filter(({ kind }) => kind === 'folder');
  await mapConcurrently(
    folders.toSorted((left, right) => left.path.length - right.path.length),
    1,
    actOrReport,
  );
  await mapConcurrently(
    records.filter(({ kind }) => kind === 'file'),
    AT_ONCE,
    actOrReport,
  );

  const slice = { result: counts, errors, progress: { done: counts.files + counts.failed, total: null } };
  return read.length === READ_AT_ONCE || taken.length === TAKEN_AT_ONCE ? { ...slice, checkpoint } : slice;
}

/** Brings back a folder with what was deleted along with it. */
export const restoreFolderJob: JobType<{ folder: DeletedFolder; to: string }, Checkpoint> = {
  advance(context) {
    const { services, viewer, input } = context;
    return advance(context, async (record, author) => {
      const path = `${input.to}${record.path.slice(input.folder.path.length)}`;
      if (record.kind === 'file') return restoreFile(services, viewer, author, record.id, path);
      return restoreFolderRecord(services, viewer, author, record, { share: record.share, path });
    });
  },
};

/** Removes a folder for good, with what was deleted along with it. */
export const purgeFolderJob: JobType<{ folder: DeletedFolder }, Checkpoint> = {
  advance: (context) =>
    advance(context, (record, author) => purge(context.services, context.viewer, author, record)),
};
