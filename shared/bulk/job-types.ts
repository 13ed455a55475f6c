import { bulkEditJob } from './edit.ts';
import { undoJob } from './undo.ts';

export const bulkJobs = { bulk: bulkEditJob, undo: undoJob };
