import { type JobType, jobType } from '../../core/jobs/job.ts';
import { type ExportInput, exportJob } from './export.ts';
import { exportContents } from './export-contents.ts';
import type { ImportInput } from './import/prepare.ts';
import { EXPORT_JOB, IMPORT_JOB } from './job-names.ts';

/** The code of workbooks is large, and other jobs need not wait for it to load. */
const exporting: JobType<ExportInput, unknown> = {
  contents: exportContents,
  async advance(context) {
    const type = context.input.format === 'xlsx' ? (await import('./xlsx/job.ts')).workbookJob : exportJob;
    return (type as JobType<ExportInput, unknown>).advance(context);
  },
};

const importing: JobType<ImportInput, unknown> = {
  async advance(context) {
    const type: JobType<ImportInput, unknown> = (await import('./import/job.ts')).importJob;
    return type.advance(context);
  },
};

export const jobTypes = [jobType(EXPORT_JOB, exporting), jobType(IMPORT_JOB, importing)];
