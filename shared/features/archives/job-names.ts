import type { JobName } from '../../core/jobs/job.ts';
import type { ArchiveInput } from './contents.ts';

export const ARCHIVE_JOB: JobName<ArchiveInput> = 'archive';
