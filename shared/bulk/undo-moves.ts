import type { JobError } from '../contract/jobs.ts';
import type { Place } from '../files/paths.ts';
import type { FileState } from '../files/record.ts';
import type { Job } from './job-write.ts';
import type { MoveEntry } from './undo-log.ts';

function isAt(file: Place, { share, path }: Place): boolean {
  return file.share === share && file.path === path;
}

/** Says where a file was before a job moved it, unless it is there again. */
export async function undoMoves(
  _job: Job,
  file: FileState,
  newestFirst: MoveEntry[],
): Promise<{ moved: boolean; skipped: JobError[] }> {
  const origin = newestFirst.at(-1)?.from;
  if (!origin || isAt(file, origin)) return { moved: false, skipped: [] };
  const detail = `The job moved it here from ${origin.path}. Move it back to undo that.`;
  return { moved: false, skipped: [{ file: file.id, path: file.path, code: 'moved', detail }] };
}
