import { adoptAttributesJob } from './jobs/adopt.ts';
import { purgeJob } from './jobs/purge.ts';

export const schemaJobs = { adoptAttributes: adoptAttributesJob, purge: purgeJob };
