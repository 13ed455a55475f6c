import type { JobError } from '../../contract/jobs.ts';
import type { SearchRequest } from '../../contract/search.ts';
import { readFile } from '../../core/files/read.ts';
import type { JobContext, JobType } from '../../core/jobs/job.ts';
import { Problem } from '../../util/errors.ts';
import { derivedId } from '../../util/ids.ts';
import type { Position } from '../search/query.ts';
import { runQuery, selectionOf } from '../search/search.ts';
import { YIELDED_NOTHING } from './flags.ts';
import { askExtract } from './requests.ts';
import { targetsOf } from './targets.ts';

type Counts = { matched: number; updated: number; failed: number };

interface Tally extends Counts {
  errors: JobError[];
}

/** Each reading takes a function of its own, and a new account may have only ten. */
const READ_AT_ONCE = 4;
const PAGE = 200;

async function readOne({ services, id }: JobContext<unknown, unknown>, file: string): Promise<Tally> {
  try {
    const { isChanged, flags } = await askExtract(services, 'extract', {
      file,
      operation: derivedId(id, file),
    });
    const errors = flags
      .filter(({ field, code }) => field === undefined && !YIELDED_NOTHING.includes(code))
      .map(({ code, detail = code }) => ({ file, code, detail }));
    const failed = errors.length > 0;
    return { matched: 1, updated: Number(isChanged && !failed), failed: Number(failed), errors };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return { matched: 1, updated: 0, failed: 1, errors: [{ file, code: error.code, detail: error.message }] };
  }
}

function added(counts: Counts, { matched, updated, failed }: Counts): Counts {
  return {
    matched: counts.matched + matched,
    updated: counts.updated + updated,
    failed: counts.failed + failed,
  };
}

export const extractOne: JobType<{ file: string }, never> = {
  async advance(context) {
    const { services, viewer, input } = context;
    viewer.requireAt('write', await readFile(services, viewer, input.file));
    const { errors, ...result } = await readOne(context, input.file);
    return { result, errors, progress: { done: 1, total: 1 } };
  },
};

export interface Walk {
  /** The files of the current page that are still to be read. */
  waiting: string[];
  /** `null` after the last page. */
  after?: Position | null;
  counts: Counts;
}

export type BackfillInput = Pick<SearchRequest, 'filter' | 'share' | 'folder'> & { dryRun?: boolean };

/** Walks in the order of ids, which neither a new value nor a move can change. */
export const backfill: JobType<BackfillInput, Walk> = {
  async advance(context) {
    const { services, viewer, input, progress } = context;
    const walk = context.checkpoint ?? { waiting: [], counts: { matched: 0, updated: 0, failed: 0 } };
    if (walk.waiting.length > 0) {
      const tallies = await Promise.all(
        walk.waiting.slice(0, READ_AT_ONCE).map((file) => readOne(context, file)),
      );
      const counts = tallies.reduce(added, walk.counts);
      return {
        checkpoint: { ...walk, waiting: walk.waiting.slice(READ_AT_ONCE), counts },
        result: counts,
        errors: tallies.flatMap(({ errors }) => errors),
        progress: { ...progress, done: progress.done + tallies.length },
      };
    }
    if (walk.after === null) return { result: walk.counts, progress: { ...progress, total: progress.done } };

    const where = selectionOf(viewer, input);
    const found = await runQuery(services, {
      where,
      sort: [],
      facets: [],
      limit: PAGE,
      after: walk.after,
      fresh: [],
    });
    const matching = found.files.filter((file) => targetsOf(viewer.config, file)).map(({ id }) => id);
    const waiting = input.dryRun ? [] : matching;
    const counts = { ...walk.counts, matched: walk.counts.matched + matching.length - waiting.length };
    return {
      checkpoint: { waiting, after: found.next, counts },
      progress: {
        done: progress.done + found.files.length - waiting.length,
        total: progress.total ?? found.total,
      },
    };
  },
};
