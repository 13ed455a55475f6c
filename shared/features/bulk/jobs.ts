import { exportJob } from '../sheets/export.ts';
import { importJob } from '../sheets/import.ts';
import { bulkEditJob } from './edit.ts';
import { undoJob } from './undo.ts';

export const bulkJobs = { bulk: bulkEditJob, undo: undoJob, export: exportJob, import: importJob };
