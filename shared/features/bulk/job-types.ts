import { jobType } from '../../core/jobs/job.ts';
import { bulkEditJob } from './edit.ts';
import { BULK_JOB, UNDO_JOB } from './job-names.ts';
import { undoJob } from './undo.ts';

export const jobTypes = [jobType(BULK_JOB, bulkEditJob), jobType(UNDO_JOB, undoJob)];
