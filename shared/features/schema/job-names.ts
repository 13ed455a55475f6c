import type { JobName } from '../../core/jobs/job.ts';
import type { Place } from '../../model/files/paths.ts';
import type { Conversion } from './value-jobs/checks.ts';

export const ADOPT_ATTRIBUTES_JOB: JobName<Place> = 'adoptAttributes';
export const CONVERT_JOB: JobName<Conversion> = 'convert';
export const PURGE_JOB: JobName<{ key: string }> = 'purge';
