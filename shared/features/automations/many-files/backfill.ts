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
import { existingFilesOf } from '../triggers/existing.ts';
import { appliesTo } from '../triggers/scope.ts';

export interface Input {
  automation: Automation;
  dryRun?: boolean;
}

const PREVIEWED_FILES = 20;

/** A run that takes longer goes on by itself, and counts as `unfinished`. So does one that waits. */
const PATIENCE_SECONDS = 20;

async function preview({
  services,
  viewer,
  input: { automation },
}: JobContext<Input, Walk>): Promise<Slice<Walk>> {
  const where = existingFilesOf(automation, viewer);
  const { ids, total } = await ask(services, 'ids', { where, fresh: [], limit: PREVIEWED_FILES });
  const files = [...(await services.files.getMany(ids)).values()];
  const previews = await mapConcurrently(files, 4, async (file): Promise<Partial<DryRun>> => {
    const { path, status, reason, effects } = await dryRun(services, viewer, automation, file);
    return { file: file.id, path, status, reason, effects };
  });
  return { result: { matched: total, dryRun: true, preview: previews }, progress: { done: total, total } };
}

async function runOn(
  { services, viewer, id, input: { automation } }: JobContext<Input, Walk>,
  fileId: string,
): Promise<Visit> {
  const file = await services.files.get(fileId);
  const event = occasion(derivedId(id, fileId), 'backfill', file, { user: viewer.user });
  const fresh = newRun(viewer.config, automation, event, { job: id });
  // After a crash the run may exist, and may itself have taken the file out of the selection.
  const applies = file && !file.deletedAt && appliesTo(automation, viewer, file);
  if (!applies && !(await services.state.get(runKey(fresh.id)))) return { count: 'skipped' };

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
export const backfill: JobType<Input, Walk> = {
  advance(context) {
    const { automation, dryRun: isPreview } = context.input;
    if (isPreview) return preview(context);
    return walkFiles(context, {
      files: { where: existingFilesOf(automation, context.viewer) },
      counts: ['succeeded', 'unfinished', 'skipped'],
      visit: (fileId) => runOn(context, fileId),
    });
  },
};
