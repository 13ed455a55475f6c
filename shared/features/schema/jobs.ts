import { adoptAttributesJob } from './value-jobs/adopt.ts';
import { convertJob } from './value-jobs/convert.ts';
import { purgeJob } from './value-jobs/purge.ts';

export const schemaJobs = { adoptAttributes: adoptAttributesJob, convert: convertJob, purge: purgeJob };
