import type { Feature } from '../../core/feature.ts';
import { removeThreads } from './purge.ts';

/** A thread on each file. */
export const comments: Feature = { afterRelay: removeThreads };
