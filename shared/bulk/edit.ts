import type { BulkRequest } from '../contract/bulk.ts';
import { isSelfContained, matches } from '../filter/evaluate.ts';
import type { JobType } from '../jobs/job.ts';
import { selectionOf } from '../search/search.ts';
import { writeForJob } from './job-write.ts';
import { orFailed, type Walk, walkFiles } from './walk.ts';

/** `at` is when it was asked for, which is what `$NOW` and `$TODAY` mean for the whole job. */
export const bulkEditJob: JobType<BulkRequest & { at: number }, Walk> = {
  advance(context) {
    const { ids, fresh, dryRun, at, set, fill, append, remove, clear } = context.input;
    const changes = { set, fill, append, remove, clear };
    const where = selectionOf(context.viewer, context.input, at);
    const canRecheck = !ids && isSelfContained(where);
    return walkFiles(context, {
      files: ids ? { ids } : { where, fresh },
      counts: ['updated'],
      visit(id) {
        const about: { file: string; path?: string } = { file: id };
        return orFailed(about, async () => {
          const outcome = await writeForJob(context, {
            id,
            dryRun,
            plan(file) {
              about.path = file.path;
              // The file may have left the selection since search named it.
              return canRecheck && !matches(where, file) ? undefined : { changes };
            },
          });
          return outcome === 'updated' ? { count: outcome } : {};
        });
      },
    });
  },
};
