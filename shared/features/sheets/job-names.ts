import type { JobName } from '../../core/jobs/job.ts';
import type { ExportInput } from './export.ts';
import type { ImportInput } from './import/prepare.ts';

export const EXPORT_JOB: JobName<ExportInput> = 'export';
export const IMPORT_JOB: JobName<ImportInput> = 'import';
