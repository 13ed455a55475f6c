import type { TopologyPart } from '../aws/topology/part.ts';
import type { WithJobs } from './jobs/job.ts';
import type { Hooks } from './services.ts';

/** What a feature's `index.ts` exports, and `shared/app.ts` lists. Heavy code is imported on first use. */
export interface Feature extends Hooks, WithJobs {
  topology?: TopologyPart;
}
