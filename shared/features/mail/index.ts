import type { Feature } from '../../core/feature.ts';
import { topology } from './topology.ts';

/** Inboxes, which store the mail that SES receives as files. */
export const mail: Feature = {
  topology,
  configuration: () => import('./configuration.ts'),
};
