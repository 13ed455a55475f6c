import type { Feature } from '../../core/feature.ts';
import { askBlockingAutomations } from './blocking.ts';
import { listensTo } from './definitions.ts';
import { topology } from './topology.ts';

/** Triggers, steps and runs. */
export const automations: Feature = {
  topology,
  jobTypes: () => import('./job-types.ts'),
  configuration: () => import('./configuration.ts'),
  beforeWrite: askBlockingAutomations,
  wantsEvent: (_services, config, event) => listensTo(config, event),
};
