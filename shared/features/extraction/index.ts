import type { Feature } from '../../core/feature.ts';
import { isExtractionFlag } from './flags.ts';
import { topology } from './topology.ts';

/** Fills fields and keeps text from the content of files. */
export const extraction: Feature = {
  topology,
  jobTypes: () => import('./job-types.ts'),
  configuration: () => import('./configuration.ts'),
  afterRelay: async (services, records) =>
    (await import('./corrections.ts')).noticeCorrections(services, records),
  // Whoever gives a field a value has answered what extraction had to say about it.
  answersFlag: (flag, author) => author.source !== 'extraction' && isExtractionFlag(flag),
};
