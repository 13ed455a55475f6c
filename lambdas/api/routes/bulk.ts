import { checkBulkEdit } from '../../../shared/bulk/check.ts';
import { bulk } from '../../../shared/contract/bulk.ts';
import { route } from '../http/route.ts';
import { answerWithJob } from './jobs.ts';

export const bulkRoutes = [
  route(bulk.edit, (context) => {
    checkBulkEdit(context.viewer, context.body);
    return answerWithJob(context, 'bulk', { ...context.body, at: Date.now() });
  }),
];
