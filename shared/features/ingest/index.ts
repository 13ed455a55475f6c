import type { Feature } from '../../core/feature.ts';
import { mirrorTags, queueMirrors } from './object-values/mirror.ts';
import { topology } from './topology.ts';

/** Keeps the records in step with the buckets. */
export const ingest: Feature = {
  topology,
  jobTypes: () => import('./job-types.ts'),
  afterRelay: queueMirrors,
  timers: { mirror: mirrorTags },
};
