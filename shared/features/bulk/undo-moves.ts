import type { JobError } from '../../contract/jobs.ts';
import type { Place } from '../../model/files/paths.ts';
import type { FileState } from '../../model/files/record.ts';
import { Problem } from '../../util/errors.ts';
import { moveFile, TransferUnderWay } from '../transfers/actions.ts';
import { type Job, jobAuthor } from './job-write.ts';
import type { MoveEntry } from './undo-log.ts';

function isAt(file: Place, { share, path }: Place): boolean {
  return file.share === share && file.path === path;
}

/** Moves a file back to where a job took it from, unless it has been moved again or the place is taken. */
export async function undoMoves(
  job: Job,
  file: FileState,
  newestFirst: MoveEntry[],
): Promise<{ moved: boolean; skipped: JobError[] }> {
  const skipped = (code: string, detail: string): { moved: false; skipped: JobError[] } => ({
    moved: false,
    skipped: [{ file: file.id, path: file.path, code, detail }],
  });
  const origin = newestFirst.reduce<Place>((place, { from, to }) => (isAt(place, to) ? from : place), file);
  if (isAt(file, origin)) {
    const isBack = isAt(file, newestFirst.at(-1)?.from ?? file);
    return isBack
      ? { moved: false, skipped: [] }
      : skipped('changed_since', 'It was moved after the job, and stays where it is.');
  }
  try {
    await moveFile(job.services, jobAuthor(job, { id: file.id, step: 'move' }), file.id, origin);
  } catch (error) {
    if (error instanceof Problem) return skipped(error.code, error.message);
    // A large file's move is finished without this job.
    if (!(error instanceof TransferUnderWay)) throw error;
  }
  return { moved: true, skipped: [] };
}
