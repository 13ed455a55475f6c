import type { Automation } from '../../../contract/automations.ts';
import type { DryRun } from '../../../contract/runs.ts';
import type { JobContext, JobType, Slice } from '../../../core/jobs/job.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { derivedId } from '../../../util/ids.ts';
import { type Visit, type Walk, walkFiles } from '../../bulk/walk.ts';
import { ask } from '../../search/query.ts';
import { dryRun } from '../dry-run.ts';
import { isOver, newRun, occasion, runKey, type StoredRun } from '../runs/run.ts';
import { awaitRuns, startRuns } from '../runs/store.ts';
import { isDue } from '../triggers/date.ts';
import { existingFilesOf } from '../triggers/existing.ts';
import { appliesTo } from '../triggers/scope.ts';

export interface Input {
  automation: Automation;
  dryRun?: boolean;
}

const PREVIEWED_FILES = 20;
const COUNTED_AT_ONCE = 500;

/** A run that takes longer goes on by itself, and counts as `unfinished`. So does one that waits. */
const PATIENCE_SECONDS = 20;

/** How far a preview has counted. */
interface Count {
  after: string;
  matched: number;
  first: string[];
}

type Context = JobContext<Input, Walk | Count>;

async function showPreview(
  { services, viewer, input: { automation } }: Context,
  ids: string[],
  total: number,
): Promise<Slice<Count>> {
  const files = [...(await services.files.getMany(ids)).values()];
  const previews = await mapConcurrently(files, 4, async (file): Promise<Partial<DryRun>> => {
    const { path, status, reason, effects } = await dryRun(services, viewer, automation, file);
    return { file: file.id, path, status, reason, effects };
  });
  return { result: { matched: total, dryRun: true, preview: previews }, progress: { done: total, total } };
}

/** Search cannot tell exactly whose day has come, so each file is looked at. */
async function previewDue(context: Context): Promise<Slice<Count>> {
  const { services, viewer, input, progress } = context;
  const { after, matched: before = 0, first = [] } = (context.checkpoint ?? {}) as Partial<Count>;
  const where = existingFilesOf(input.automation, viewer);
  const { ids, total } = await ask(services, 'ids', { where, fresh: [], after, limit: COUNTED_AT_ONCE });
  const due = [...(await services.files.getMany(ids)).values()].filter((file) =>
    isDue(viewer.config, input.automation, file),
  );
  const matched = before + due.length;
  const shown = [...first, ...due.map(({ id }) => id)].slice(0, PREVIEWED_FILES);
  if (ids.length < COUNTED_AT_ONCE) return showPreview(context, shown, matched);
  return {
    checkpoint: { after: ids.at(-1) as string, matched, first: shown },
    progress: { done: progress.done + ids.length, total: progress.total ?? total },
  };
}

async function preview(context: Context): Promise<Slice<Count>> {
  const { services, viewer, input } = context;
  if (input.automation.trigger.type === 'date') return previewDue(context);
  const where = existingFilesOf(input.automation, viewer);
  const { ids, total } = await ask(services, 'ids', { where, fresh: [], limit: PREVIEWED_FILES });
  return showPreview(context, ids, total);
}

async function runOn(
  { services, viewer, id, input: { automation } }: Context,
  fileId: string,
): Promise<Visit> {
  const file = await services.files.get(fileId);
  const event = occasion(derivedId(id, fileId), 'backfill', file, { user: viewer.user });
  const fresh = newRun(viewer.config, automation, event, { job: id });
  // After a crash the run may exist, and may itself have taken the file out of the selection.
  const applies = file && !file.deletedAt && appliesTo(automation, viewer, file);
  const isEarly = applies && !isDue(viewer.config, automation, file);
  if ((!applies || isEarly) && !(await services.state.get(runKey(fresh.id))))
    return { count: isEarly ? 'notDue' : 'skipped' };

  const isAtRest = (run: StoredRun): boolean => isOver(run) || run.status === 'waiting';
  const [run] = (await awaitRuns(
    services,
    await startRuns(services, [fresh]),
    PATIENCE_SECONDS,
    isAtRest,
  )) as [StoredRun];
  if (!isOver(run)) return { count: 'unfinished' };
  if (run.status === 'succeeded') return { count: 'succeeded' };
  return {
    count: 'failed',
    errors: [{ file: fileId, path: file?.path, code: `run_${run.status}`, detail: run.reason ?? '' }],
  };
}

/** Runs an automation on the existing files that match. The runs note their changes in this job's undo log. */
export const backfill: JobType<Input, Walk | Count> = {
  async advance(context) {
    const { automation, dryRun: isPreview } = context.input;
    if (isPreview) return preview(context);
    const slice = await walkFiles(
      { ...context, checkpoint: context.checkpoint as Walk | undefined },
      {
        files: { where: existingFilesOf(automation, context.viewer) },
        counts: ['succeeded', 'unfinished', 'skipped'],
        visit: (fileId) => runOn(context, fileId),
      },
    );
    // A file whose day is still to come was looked at, and does not match.
    const counts = slice.result as Walk['counts'] | undefined;
    return counts?.notDue
      ? { ...slice, result: { ...counts, matched: (counts.matched ?? 0) - counts.notDue } }
      : slice;
  },
};
