import { adoptAttributesJob } from './jobs/adopt.ts';
import { convertJob } from './jobs/convert.ts';
import { purgeJob } from './jobs/purge.ts';

export const schemaJobs = { adoptAttributes: adoptAttributesJob, convert: convertJob, purge: purgeJob };
