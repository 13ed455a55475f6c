import type { JobType } from '../../../core/jobs/job.ts';
import { type Walk, walkFiles } from '../../bulk/walk.ts';
import { automations } from '../definitions.ts';
import { startRuns } from '../runs/store.ts';
import { runIfNewlyFound } from '../triggers/condition.ts';
import { bookDates } from '../triggers/date.ts';
import { existingFilesOf } from '../triggers/existing.ts';
import { appliesTo } from '../triggers/scope.ts';

/** Brings the files that exist already under a condition or a date trigger. */
export const automationScan: JobType<{ automation: string; revision: string }, Walk> = {
  async advance(context) {
    const { services, viewer, id, input } = context;
    const { config } = viewer;
    const stored = config.find(automations, input.automation);
    if (stored?.revision !== input.revision) return { result: { superseded: true } };

    const { definition } = stored;
    const isDate = definition.trigger.type === 'date';
    return walkFiles(context, {
      // A date's filter is asked when its time comes, and may hold by then.
      files: { where: existingFilesOf(isDate ? { ...definition, filter: undefined } : definition, viewer) },
      counts: [],
      async visit(fileId) {
        const file = await services.files.get(fileId);
        if (!file || file.deletedAt) return {};
        if (isDate) await bookDates(services, config, stored, file);
        else if (appliesTo(definition, viewer, file))
          await startRuns(services, await runIfNewlyFound(services, config, stored, file, id));
        return {};
      },
    });
  },
};
