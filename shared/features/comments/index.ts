import type { Feature } from '../../core/feature.ts';

/** A thread on each file. */
export const comments: Feature = {
  afterRelay: async (services, records) => (await import('./purge.ts')).removeThreads(services, records),
};
