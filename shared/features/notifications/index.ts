import type { Feature } from '../../core/feature.ts';
import { topology } from './topology.ts';

/** Tells people of approvals, requests, mentions and failed runs: in the console and by mail. */
export const notifications: Feature = { topology };
