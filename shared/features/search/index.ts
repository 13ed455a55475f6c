import type { Feature } from '../../core/feature.ts';
import { topology } from './topology.ts';

/** Filters, text, facets and saved views, from a disposable copy of the files. */
export const search: Feature = {
  topology,
  jobTypes: () => import('./job-types.ts'),
  configuration: () => import('./configuration.ts'),
  everyMinute: async (services, now) => (await import('./upkeep.ts')).keepUp(services, now),
};
