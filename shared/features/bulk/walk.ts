import type { JobError } from '../../contract/jobs.ts';
import type { JobContext, Slice } from '../../core/jobs/job.ts';
import type { Services } from '../../core/services.ts';
import type { Condition } from '../../model/filter/condition.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { Problem } from '../../util/errors.ts';
import { ask } from '../search/query.ts';

const PAGE_SIZE = 200;
export const FILES_AT_ONCE = 16;

/**
 * A checkpoint of `walkFiles`. It holds the page that is to be done next, so that a slice which is repeated
 * after a crash meets the same files, although its own changes may have taken them out of the selection.
 */
export interface Walk {
  ids: string[];
  more: boolean;
  counts: Record<string, number>;
}

/** What became of one file. */
export interface Visit {
  /** The numbers in the job's result that it adds one to, such as `updated`. */
  count?: string | string[];
  errors?: JobError[];
}

export interface FileWalk {
  /** A selection, which `selectionOf` makes from a request, or else these very files. */
  files: { where: Condition; fresh?: string[] } | { ids: string[] };
  /** The result's numbers that are there even if they stay 0. `matched` and `failed` always are. */
  counts: string[];
  /** A `Problem` counts the file as `failed`, and the walk goes on. */
  visit(id: string): Promise<Visit>;
}

export function errorsOf({ errors, code, message }: Problem, about: Omit<JobError, 'detail'>): JobError[] {
  const faults = errors.length > 0 ? errors : [{ code, detail: message }];
  return faults.map((fault) => ({ ...about, ...fault }));
}

/** Turns a refusal into a failed visit. Any other error is ours, and the slice is tried again. */
export async function orFailed(about: Omit<JobError, 'detail'>, visit: () => Promise<Visit>): Promise<Visit> {
  try {
    return await visit();
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return { count: 'failed', errors: errorsOf(error, about) };
  }
}

export function tally(counts: Record<string, number>, visits: Visit[]): Record<string, number> {
  const next = { ...counts };
  for (const name of visits.flatMap(({ count }) => count ?? [])) next[name] = (next[name] ?? 0) + 1;
  return next;
}

async function pageAfter(
  services: Services,
  files: FileWalk['files'],
  after: string | undefined,
): Promise<{ ids: string[]; more: boolean; total: number }> {
  const paged = (ids: string[], total: number): { ids: string[]; more: boolean; total: number } => ({
    ids: ids.slice(0, PAGE_SIZE),
    more: ids.length > PAGE_SIZE,
    total,
  });
  if ('ids' in files) {
    const all = [...new Set(files.ids)].sort();
    return paged(
      all.filter((id) => id > (after ?? '')),
      all.length,
    );
  }
  const { where, fresh = [] } = files;
  const { ids, total } = await ask(services, 'ids', { where, fresh, after, limit: PAGE_SIZE + 1 });
  return paged(ids, total);
}

/**
 * One slice of a job that visits each file of a selection once, in the order of their ids. An id never
 * changes, so nothing that happens meanwhile makes the walk repeat or skip a file that stays selected.
 */
export async function walkFiles(
  { services, checkpoint, progress }: Pick<JobContext<unknown, Walk>, 'services' | 'checkpoint' | 'progress'>,
  walk: FileWalk,
): Promise<Slice<Walk>> {
  if (!checkpoint) {
    const counts = Object.fromEntries(['matched', ...walk.counts, 'failed'].map((name) => [name, 0]));
    const { ids, more, total } = await pageAfter(services, walk.files, undefined);
    return { checkpoint: { ids, more, counts }, progress: { done: 0, total } };
  }

  const visits = await mapConcurrently(checkpoint.ids, FILES_AT_ONCE, (id) =>
    orFailed({ file: id }, () => walk.visit(id)),
  );
  const done = progress.done + visits.length;
  const result = { ...tally(checkpoint.counts, visits), matched: done };
  const errors = visits.flatMap((visit) => visit.errors ?? []);
  if (!checkpoint.more) return { result, errors, progress: { done, total: done } };

  const { ids, more } = await pageAfter(services, walk.files, checkpoint.ids.at(-1));
  const total = Math.max(progress.total ?? 0, done + ids.length);
  return { checkpoint: { ids, more, counts: result }, result, errors, progress: { done, total } };
}
