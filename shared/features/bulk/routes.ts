import { bulk } from '../../contract/bulk.ts';
import { jobs } from '../../contract/jobs.ts';
import { route } from '../../core/http/route.ts';
import { answerWithJob } from '../../core/jobs/answer.ts';
import { readJob } from '../../core/jobs/store.ts';
import { checkBulkEdit } from './check.ts';
import { BULK_JOB, UNDO_JOB } from './job-names.ts';
import { requireUndoable } from './undo-log.ts';

export const bulkRoutes = [
  route(bulk.edit, (context) => {
    checkBulkEdit(context.viewer, context.body);
    return answerWithJob(context, BULK_JOB, { ...context.body, at: Date.now() });
  }),
  route(jobs.undo, async (context) => {
    const { services, viewer, params } = context;
    await requireUndoable(services, await readJob(services, viewer, params.id));
    return answerWithJob(context, UNDO_JOB, { job: params.id });
  }),
];
