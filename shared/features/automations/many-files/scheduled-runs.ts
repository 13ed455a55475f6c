import type { Automation } from '../../../contract/automations.ts';
import type { JobType } from '../../../core/jobs/job.ts';
import { ask } from '../../search/query.ts';
import type { Firing } from '../job-names.ts';
import { startRuns } from '../runs/store.ts';
import { existingFilesOf } from '../triggers/existing.ts';
import { runsForFiles } from '../triggers/schedule.ts';

const PAGE_SIZE = 500;

/** Starts the runs of a schedule that has more files than one invocation takes on. */
export const scheduledRuns: JobType<{ automation: Automation; firing: Firing; maxFiles: number }, string> = {
  async advance({ services, viewer, input: { automation, firing, maxFiles }, checkpoint, progress }) {
    const limit = Math.min(PAGE_SIZE, maxFiles - progress.done);
    const where = existingFilesOf(automation, viewer);
    const { ids, total } = await ask(services, 'ids', { where, fresh: [], after: checkpoint, limit });
    await startRuns(services, await runsForFiles(services, viewer, automation, firing, ids));

    const done = progress.done + ids.length;
    const result = { automation: automation.key, matched: done };
    if (ids.length < limit || done === maxFiles) return { result, progress: { done, total: done } };
    return {
      checkpoint: ids.at(-1) as string,
      result,
      progress: { done, total: progress.total ?? Math.min(total, maxFiles) },
    };
  },
};
