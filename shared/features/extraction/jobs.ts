import { backfill, extractOne } from './backfill.ts';

export const extractionJobs = { extract: extractOne, extractBackfill: backfill };
