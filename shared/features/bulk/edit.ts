import type { BulkRequest } from '../../contract/bulk.ts';
import type { JobContext, JobType, Slice } from '../../core/jobs/job.ts';
import { isSelfContained, matches } from '../../model/filter/evaluate.ts';
import { selectionOf } from '../search/search.ts';
import { type JobWrite, type Preview, writeForJob } from './job-write.ts';
import { withLosses } from './losses.ts';
import { withPreviews } from './previews.ts';
import { orFailed, type Walk, walkFiles } from './walk.ts';

/** `at` is when it was asked for, which is what `$NOW` and `$TODAY` mean for the whole job. */
export type BulkEdit = BulkRequest & { at: number };

function editFiles(
  context: JobContext<BulkEdit, Walk>,
  onPreview: JobWrite['onPreview'],
): Promise<Slice<Walk>> {
  const { ids, fresh, dryRun, at, set, fill, append, remove, clear } = context.input;
  const changes = { set, fill, append, remove, clear };
  const where = selectionOf(context.viewer, context.input, at);
  const canRecheck = !ids && isSelfContained(where);
  return walkFiles(context, {
    files: ids ? { ids } : { where, fresh },
    counts: ['updated'],
    visit(id) {
      const about: { file: string; path?: string } = { file: id };
      const plan: JobWrite['plan'] = (file) => {
        about.path = file.path;
        // The file may have left the selection since search named it.
        return canRecheck && !matches(where, file) ? undefined : { changes };
      };
      return orFailed(about, async () => {
        const outcome = await writeForJob(context, { id, plan, dryRun, onPreview });
        return outcome === 'updated' ? { count: outcome } : {};
      });
    },
  });
}

export const bulkEditJob: JobType<BulkEdit, Walk> = {
  advance: (context) =>
    withPreviews(context, async (onPreview) => {
      const previews: Preview[] = [];
      const slice = await editFiles(context, (preview) => previews.push(preview));
      for (const preview of previews) onPreview(preview);
      return withLosses(context, slice, previews);
    }),
};
