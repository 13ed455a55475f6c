import { bulk } from '../../contract/bulk.ts';
import { route } from '../../core/http/route.ts';
import { answerWithJob } from '../../core/jobs/routes.ts';
import { checkBulkEdit } from './check.ts';

export const bulkRoutes = [
  route(bulk.edit, (context) => {
    checkBulkEdit(context.viewer, context.body);
    return answerWithJob(context, 'bulk', { ...context.body, at: Date.now() });
  }),
];
